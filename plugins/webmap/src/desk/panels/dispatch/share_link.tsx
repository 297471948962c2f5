import { mdiLinkVariant } from "@mdi/js";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { IconButton } from "../../../shared/components/icon";
import { translate } from "../../phrases";
import type { PanelProps } from "../common";

/** A page that is not served over HTTPS has no clipboard, so it shows the link for the user to copy. */
export function ShareLink({ desk, number }: PanelProps & { number: number }): JSX.Element {
  const link = `${location.origin}/map?incident=${number}`;
  const [isShown, setShown] = useState(false);
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    field.current?.focus();
    field.current?.select();
  }, [isShown]);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(link);
      desk.feedback.showSuccess(() => translate("link_copied"));
    } catch {
      setShown(true);
    }
  };
  return (
    <>
      <IconButton
        id="dispatch-share"
        class="borderless"
        icon={mdiLinkVariant}
        label={translate("copy_link")}
        onClick={() => void copy()}
      />
      {isShown && (
        <input
          ref={field}
          id="dispatch-link"
          dir="ltr"
          readOnly
          aria-label={translate("link_to_copy")}
          value={link}
          onBlur={() => setShown(false)}
        />
      )}
    </>
  );
}
