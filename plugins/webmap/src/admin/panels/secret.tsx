import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Dialog } from "../../shared/components/dialog";
import { say } from "../i18n/phrases";

export function CopyBox({ id, label, text }: { id: string; label: string; text: string }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [isCopied, setCopied] = useState(false);
  const copy = async () => {
    // The clipboard needs HTTPS. Without it, the text is at least selected for the user to copy.
    input.current?.select();
    if (!isSecureContext) return;
    await navigator.clipboard.writeText(text);
    setCopied(true);
  };
  return (
    <div class="fields copy">
      <label class="field">
        <span>{label}</span>
        <input id={id} ref={input} dir="ltr" readOnly value={text} />
      </label>
      <button type="button" onClick={() => void copy().catch(() => setCopied(false))}>
        {say(isCopied ? "copied" : "copy")}
      </button>
    </div>
  );
}

interface SecretProps {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}

/** Shows a password or a token. The server keeps only its hash, so it cannot be shown again. */
export function SecretDialog({ title, onClose, children }: SecretProps): JSX.Element {
  return (
    <Dialog id="secret" label={title} isOpen onClose={onClose}>
      <h3>{title}</h3>
      <p class="warning">{say("shown_once")}</p>
      {children}
      <div class="buttons">
        <button type="button" id="secret-done" class="primary" onClick={onClose}>
          {say("noted")}
        </button>
      </div>
    </Dialog>
  );
}
