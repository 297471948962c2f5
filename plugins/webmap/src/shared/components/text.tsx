import type { JSX } from "preact";
import type { Message } from "../i18n/translate";
import { withDirectionMarks } from "../util/direction";
import { isolateCode } from "../util/text";

/** Shows a code with its groups in the right order, in Persian text too. */
export function Code({ code }: { code: string }): JSX.Element {
  return <span class="code">{isolateCode(code)}</span>;
}

/** Shows text that a user wrote, in whichever direction it runs. */
export function UserText({ text }: { text: string }): JSX.Element {
  return <bdi>{/\p{Script=Arabic}/u.test(text) ? withDirectionMarks(text) : text}</bdi>;
}

/** The element stays in the page while it is empty, so that screen readers announce a new message. */
export function ErrorMessage({ id, message }: { id: string; message: Message | null }): JSX.Element {
  return (
    <p id={id} class="error" role="alert">
      {message?.()}
    </p>
  );
}

export function Warnings({ texts }: { texts: string[] }): JSX.Element {
  return (
    <>
      {texts.map((text) => (
        <p class="warning">{text}</p>
      ))}
    </>
  );
}
