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
  useLayoutEffect(() => {
    if (isOpen) dialog.current?.showModal();
    else dialog.current?.close();
  }, [isOpen]);
  return (
    <dialog ref={dialog} id={id} class="card" aria-label={label} onClose={onClose}>
      {children}
    </dialog>
  );
}
