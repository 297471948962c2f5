import { mdiClose } from "@mdi/js";
import type { ComponentChildren, JSX } from "preact";
import { IconButton } from "../../shared/components/icon";
import { Code, ErrorMessage } from "../../shared/components/text";
import { type Message, translate } from "../../shared/i18n/translate";
import type { PanelProps } from "./common";

interface ToolFormProps extends PanelProps {
  tool: "replay" | "place";
  unitCode: string;
  /** It is shown in the heading, after the unit's code. */
  subtitle: JSX.Element;
  closeLabel: string;
  error: Message | null;
  onSubmit: () => void;
  children: ComponentChildren;
}

/** The frame of a tool that works on one unit and lies over the bottom of the map. */
export function ToolForm(props: ToolFormProps): JSX.Element {
  const { desk, tool } = props;
  return (
    <form
      id={tool}
      class="tool card"
      aria-label={translate(tool)}
      autocomplete="off"
      hidden={desk.tool.value !== tool}
      onSubmit={(event) => {
        event.preventDefault();
        props.onSubmit();
      }}
    >
      <h2>
        <span>{translate(tool)}</span>
        <span id={`${tool}-code`}>
          <Code code={props.unitCode} />
        </span>
        {props.subtitle}
        <IconButton
          id={`${tool}-close`}
          class="borderless"
          icon={mdiClose}
          label={props.closeLabel}
          onClick={() => desk.closeTool()}
        />
      </h2>
      {props.children}
      <ErrorMessage id={`${tool}-error`} message={props.error} />
    </form>
  );
}
