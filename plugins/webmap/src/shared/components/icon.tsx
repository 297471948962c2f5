import type { ComponentChildren, JSX } from "preact";

/** Draws one of the Material Design paths from @mdi/js. */
export function Icon({ path }: { path: string }): JSX.Element {
  return (
    <svg viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

interface IconButtonProps {
  id: string;
  icon: string;
  /** Screen readers read the label, and the mouse shows it as a tooltip. */
  label: string;
  onClick: () => void;
  class?: string;
  pressed?: boolean;
  hidden?: boolean;
  children?: ComponentChildren;
}

export function IconButton({ icon, label, pressed, children, ...attributes }: IconButtonProps): JSX.Element {
  return (
    <button type="button" aria-label={label} title={label} aria-pressed={pressed} {...attributes}>
      <Icon path={icon} />
      {children}
    </button>
  );
}
