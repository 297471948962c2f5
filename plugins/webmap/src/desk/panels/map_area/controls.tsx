import {
  mdiBoomGateOutline,
  mdiFitToScreenOutline,
  mdiFormatSize,
  mdiHistory,
  mdiMinus,
  mdiPlus,
} from "@mdi/js";
import type { JSX } from "preact";
import { IconButton } from "../../../shared/components/icon";
import { formatDigits, formatNumber } from "../../../shared/i18n/format";
import { translate } from "../../../shared/i18n/translate";
import { closureText } from "../../phrases/closures";
import { historyText } from "../../phrases/history";
import { mapText } from "../../phrases/map";
import { type PanelProps, useFocusRequests } from "../common";

/** Says when the map shows less than there is. */
export function MapNotices({ desk }: PanelProps): JSX.Element {
  const { unitList, map, loader } = desk;
  const replayed = desk.history.replay.number.value;
  const { codes, total } = unitList.listing.value;
  return (
    <div class="notices">
      {replayed && (
        <p id="not-live">
          {historyText("not_live", formatDigits(replayed))}
          <button onClick={() => desk.closeTool()}>{historyText("back_to_live")}</button>
        </p>
      )}
      <p id="filtered" hidden={codes.length === total}>
        <span id="filtered-text">
          {translate("filtered", formatNumber(codes.length), formatNumber(total))}
        </span>
        <button id="show-all" onClick={() => unitList.clearFilter()}>
          {translate("show_all")}
        </button>
      </p>
      <p id="hydrants-cut" hidden={!map.hasTooManyHydrants.value}>
        {translate("too_many_hydrants")}
      </p>
      <p id="layer-failed" hidden={!loader.hasFailure.value}>
        {translate("layer_failed")}
      </p>
      <p id="no-webgl" hidden={!map.lacksWebGl.value}>
        {translate("no_webgl")}
      </p>
    </div>
  );
}

export function MapButtons({ desk: { map } }: PanelProps): JSX.Element {
  const isLarge = map.typeSize.value === "large";
  return (
    <div class="zoom card">
      <IconButton id="zoom-in" icon={mdiPlus} label={translate("zoom_in")} onClick={() => map.zoom("in")} />
      <IconButton
        id="zoom-out"
        icon={mdiMinus}
        label={translate("zoom_out")}
        onClick={() => map.zoom("out")}
      />
      <IconButton
        id="fit"
        icon={mdiFitToScreenOutline}
        label={translate("fit")}
        onClick={() => map.zoom("all")}
      />
      <IconButton
        id="large-type"
        icon={mdiFormatSize}
        label={mapText("large_type")}
        pressed={isLarge}
        onClick={() => map.typeSize.set(isLarge ? "normal" : "large")}
      />
    </div>
  );
}

export function ToolButtons({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "start-closures", "start-history");
  const button = (tool: "closures" | "history", icon: string, label: string) => (
    <IconButton
      id={`start-${tool}`}
      icon={icon}
      label={label}
      pressed={desk.tool.value === tool}
      onClick={() => {
        if (desk.tool.value === tool) desk.closeTool();
        else desk.openTool(tool, "");
      }}
    >
      <span>{label}</span>
    </IconButton>
  );
  return (
    <div class="map-tools card">
      {button("closures", mdiBoomGateOutline, closureText("closures"))}
      {button("history", mdiHistory, historyText("history"))}
    </div>
  );
}

export function Attribution({ desk }: PanelProps): JSX.Element {
  return <bdi id="attribution">{desk.map.credit.value}</bdi>;
}
