import type { JSX } from "preact";

interface TitledListProps {
  title: string;
  class: string;
  children: JSX.Element[];
}

/** Shows a heading and a list, or nothing at all if the list is empty. */
export function TitledList(props: TitledListProps): JSX.Element | null {
  if (props.children.length === 0) return null;
  return (
    <>
      <h3>{props.title}</h3>
      <ul class={props.class}>{props.children}</ul>
    </>
  );
}
