import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { PanelProps } from "../common";
import { PlacementPanel } from "../placement";
import { ReplayPanel } from "../replay";
import { Chooser } from "./chooser";
import { Attribution, MapButtons, MapNotices, ToolButtons } from "./controls";
import { Legend } from "./legend";

/** The map, with all that lies over it. */
export function MapArea({ desk }: PanelProps): JSX.Element {
  const typeSize = desk.map.typeSize.value;
  useLayoutEffect(() => {
    document.documentElement.dataset.type = typeSize;
  }, [typeSize]);
  return (
    <div class="map-area">
      {/* MapLibre owns the content and the classes of this element. */}
      <div id="map" dir="ltr" />
      <Chooser desk={desk} />
      <MapNotices desk={desk} />
      <MapButtons desk={desk} />
      <ToolButtons desk={desk} />
      <Legend desk={desk} />
      <Attribution desk={desk} />
      <ReplayPanel desk={desk} />
      <PlacementPanel desk={desk} />
    </div>
  );
}
