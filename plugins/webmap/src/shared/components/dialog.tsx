import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface DialogProps {
  id: string;
  label: string;
  isOpen: boolean;
  /** Is called when the browser closes the dialog, as it does on Escape. */
  onClose: () => void;
  children: ComponentChildren;
}

export function Dialog({ id, label, isOpen, onClose, children }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  // The browser reports a closing later. By then the dialog may be wanted again, so our own closings are ignored.
  const ownClosings = useRef(0);
  useLayoutEffect(() => {
    if (isOpen) {
      dialog.current?.showModal();
    } else if (dialog.current?.open) {
      ownClosings.current += 1;
      dialog.current.close();
    }
  }, [isOpen]);
  const onClosed = () => {
    if (ownClosings.current > 0) ownClosings.current -= 1;
    else onClose();
  };
  return (
    <dialog ref={dialog} id={id} class="card" aria-label={label} onClose={onClosed}>
      {children}
    </dialog>
  );
}
