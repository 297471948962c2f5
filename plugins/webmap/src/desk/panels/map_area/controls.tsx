import { mdiFitToScreenOutline, mdiFormatSize, mdiMinus, mdiPlus } from "@mdi/js";
import type { JSX } from "preact";
import { IconButton } from "../../../shared/components/icon";
import { formatNumber } from "../../../shared/i18n/format";
import { translate } from "../../../shared/i18n/translate";
import { mapText } from "../../phrases/map";
import type { PanelProps } from "../common";

/** Says when the map shows less than there is. */
export function MapNotices({ desk: { unitList, map, loader } }: PanelProps): JSX.Element {
  const { codes, total } = unitList.listing.value;
  return (
    <div class="notices">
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

export function Attribution({ desk }: PanelProps): JSX.Element {
  return (
    <bdi id="attribution">
      {desk.map.attribution.value.replace("© OpenStreetMap contributors", mapText("osm_credit"))}
    </bdi>
  );
}
