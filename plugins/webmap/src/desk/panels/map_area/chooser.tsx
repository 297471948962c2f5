import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Entry, SymbolImage, UnitEntry } from "../../../shared/components/entry";
import { UserText } from "../../../shared/components/text";
import { formatDigits, formatNumber } from "../../../shared/i18n/format";
import { textOf } from "../../../shared/model/features";
import { language } from "../../../shared/util/preferences";
import { mapText } from "../../phrases/map";
import type { Desk } from "../../state/desk";
import type { ClickedMarker } from "../../state/map";
import { incidentMarker } from "../../state/markers";
import type { PanelProps } from "../common";

/** This is more than any stack holds. Only a click on the small markers of a crowd can find more. */
const mostChoices = 400;

/** Returns null for a unit or an incident that has gone since the click. */
function describe(desk: Desk, marker: ClickedMarker): JSX.Element | null {
  const now = desk.clock.time.value;
  if (marker.layer === "units") {
    const unit = desk.fleet.unit(marker.code);
    return unit ? <UnitEntry unit={unit} now={now} /> : null;
  }
  if (marker.layer === "closures") {
    return (
      <>
        <SymbolImage symbol={marker.symbol} />
        <b class="line">{mapText("legend_closures")}</b>
        <span class="line minor">
          <UserText text={marker.name} />
        </span>
      </>
    );
  }
  if (marker.layer !== "incidents")
    return <Entry symbol={marker.symbol} code={marker.code} name={marker.name} />;
  const incident = desk.openIncidents.value.find(({ properties }) => properties.code === marker.code);
  if (!incident) return null;
  return (
    <>
      <SymbolImage symbol={textOf(incidentMarker(incident.properties, now).symbol)} />
      <b class="line">{mapText("incident", formatDigits(marker.code))}</b>
      <span class="line minor">
        <span>{textOf(incident.properties[`title_${language.value}`])}</span>
      </span>
    </>
  );
}

function Choice({ desk, marker }: PanelProps & { marker: ClickedMarker }): JSX.Element | null {
  const content = describe(desk, marker);
  if (!content) return null;
  return (
    <button type="button" class="entry" onClick={() => desk.openMarker(marker)}>
      {content}
    </button>
  );
}

/** Lets the user choose among markers that lie on each other, as they do at a station. */
export function Chooser({ desk }: PanelProps): JSX.Element | null {
  const chooser = desk.map.chooser.value;
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!chooser) return;
    list.current?.querySelector("button")?.focus();
    // The focus would otherwise be lost with the chooser, and the arrow keys would not move the map.
    return () => {
      const focused = document.activeElement;
      if (focused === document.body || focused?.closest(".chooser")) {
        document.querySelector<HTMLElement>("#map canvas")?.focus();
      }
    };
  }, [chooser]);
  if (!chooser) return null;
  const { x, y, markers } = chooser;
  const leftOut = markers.length - mostChoices;
  return (
    <div
      ref={list}
      class={`chooser card scroll ${x < 0.5 ? "to-right" : "to-left"}`}
      role="group"
      aria-label={mapText("choose")}
      style={{ "--x": `${100 * x}%`, "--y": `${100 * y}%` }}
    >
      {markers.slice(0, mostChoices).map((marker) => (
        <Choice key={`${marker.layer} ${marker.code}`} desk={desk} marker={marker} />
      ))}
      {leftOut > 0 && <p class="empty-note">{mapText("more_here", formatNumber(leftOut))}</p>}
    </div>
  );
}
