import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { SymbolImage } from "../../../shared/components/entry";
import { ErrorMessage, UserText, Warnings } from "../../../shared/components/text";
import { closureText } from "../../phrases/closures";
import { type Closure, closureName } from "../../state/closures/closures";
import { formatMinute } from "../../state/closures/period";
import type { PanelProps } from "../common";
import { ToolHeading } from "../tool_heading";
import { ClosureForm } from "./form";

function periodText({ from, to }: Closure): string {
  const written = (time: number) => `\u2066${formatMinute(time).replace(" ", "\u200e ")}\u2069`;
  return to === null
    ? closureText("open_period", written(from))
    : closureText("period", written(from), written(to));
}

function ClosureRow({ desk, closure }: PanelProps & { closure: Closure }): JSX.Element {
  const { closures } = desk;
  const isSelected = closures.selectedCode.value === closure.code;
  const isAsking = closures.codeToLift.value === closure.code;
  const row = useRef<HTMLLIElement>(null);
  useLayoutEffect(() => {
    if (isSelected) row.current?.scrollIntoView({ block: "nearest" });
  }, [isSelected]);
  return (
    <li ref={row} data-closure={closure.code} aria-current={isSelected}>
      <SymbolImage symbol={closure.isPlanned ? "closure/planned" : "closure/active"} />
      <button type="button" class="link summary" onClick={() => closures.show(closure)}>
        <b>
          <UserText text={closureName(closure)} />{" "}
          {closure.isPlanned && <small class="warning-badge">{closureText("planned")}</small>}
        </b>
        <span>
          <UserText text={closure.reason} />
        </span>
        <small>{periodText(closure)}</small>
      </button>
      <span class="actions" hidden={!desk.canDispatch.value}>
        <button
          type="button"
          class={isAsking ? "small lift warning" : "small lift"}
          onClick={() => void closures.lift(closure)}
        >
          {closureText(isAsking ? "confirm_lift" : "lift")}
        </button>
        <button type="button" class="small edit" onClick={() => closures.edit(closure)}>
          {closureText("edit")}
        </button>
      </span>
    </li>
  );
}

export function ClosuresPanel({ desk }: PanelProps): JSX.Element | null {
  if (desk.tool.value !== "closures") return null;
  const { list, result, error, isDrawing } = desk.closures;
  return (
    <section
      id="closures"
      class="column-tool"
      aria-label={closureText("closures")}
      data-drawing={isDrawing.value}
    >
      <ToolHeading desk={desk} tool="closures" title={closureText("closures")} />
      <div class="scroll">
        {desk.canDispatch.value && <ClosureForm desk={desk} />}
        <div class="messages">
          <ErrorMessage id="closure-error" message={error.value} />
          <div id="closure-result" role="status">
            <p class="success">{result.value?.text()}</p>
            <Warnings texts={result.value?.warnings() ?? []} />
          </div>
        </div>
        <h3>{closureText("list")}</h3>
        <ul id="closure-list" class="results">
          {list.value.map((closure) => (
            <ClosureRow key={closure.code} desk={desk} closure={closure} />
          ))}
        </ul>
        {list.value.length === 0 && <p class="empty-note">{closureText("none")}</p>}
      </div>
    </section>
  );
}
