import { mdiClose } from "@mdi/js";
import type { ComponentChildren, JSX } from "preact";
import { IconButton } from "../../shared/components/icon";
import { translate } from "../../shared/i18n/translate";
import { type PanelProps, useFocusRequests } from "./common";

interface ToolHeadingProps extends PanelProps {
  tool: "closures" | "history";
  title: string;
  /** These buttons come before the one that closes the tool. */
  children?: ComponentChildren;
}

/** The top of a tool that takes the place of the board. */
export function ToolHeading({ desk, tool, title, children }: ToolHeadingProps): JSX.Element {
  useFocusRequests(desk, `${tool}-title`);
  return (
    <div class="heading">
      <h2 id={`${tool}-title`} tabIndex={-1}>
        {title}
      </h2>
      {children}
      <IconButton
        id={`${tool}-close`}
        class="borderless"
        icon={mdiClose}
        label={translate("close")}
        onClick={() => desk.closeTool()}
      />
    </div>
  );
}
