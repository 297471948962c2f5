import { LngLatBounds, type LayerSpecification, type Map as MapLibre } from "maplibre-gl";
import { formatNumber } from "../../shared/i18n/format";
import { basemapLayers, type TileJson } from "../../shared/map/basemap";
import { createMap } from "../../shared/map/create_map";
import { addSource, boldFont, collection, labelPaint, point } from "../../shared/map/layer_group";
import { type Palette, palettes } from "../../shared/map/palette";
import { scaleOf } from "../../shared/map/scale_bar";
import { type Feature, type LonLat, verticesOf } from "../../shared/model/features";
import { stackUp } from "../../shared/model/stacks";
import { language } from "../../shared/util/preferences";
import { onChange, type Readable } from "../../shared/util/reactive";
import { historyText } from "../phrases/history";
import type { MapPicture, ReportContent, ReportState } from "../state/history/report";
import { pastPlace, pastSource, pastSymbolLayers, pastTrackLayers } from "./incident_replay";

/** The picture has the shape of its frame in report.css, and about 300 dots an inch on paper. */
const [width, height, pixelRatio] = [540, 420, 2.5];
/** If a tile server does not answer, the picture is taken without its tiles. */
const tileWaitMs = 20_000;

/** Marks where each track starts with the unit's row in the report. Units from one station share a mark. */
function startMarks(tracks: Feature[][], zoom: number): Feature[] {
  const starts = tracks.flatMap((lines, row) => {
    const [position] = lines.flatMap(verticesOf);
    return position ? [{ position, row }] : [];
  });
  // A text of digits alone has no direction of its own, so a mark gives it that of the page.
  const direction = language.value === "fa" ? "\u200f" : "";
  return stackUp(starts, zoom).map((stack) =>
    point(stack[0].position, {
      rows: direction + stack.map(({ row }) => formatNumber(row + 1)).join(historyText("comma")),
    }),
  );
}

function startLayers(palette: Palette): LayerSpecification[] {
  const common = { source: pastSource, filter: ["has", "rows"] as ["has", string] };
  return [
    {
      ...common,
      id: "starts",
      type: "circle",
      paint: { "circle-radius": 5, "circle-color": palette.halo, "circle-stroke-width": 3 },
    },
    {
      ...common,
      id: "start-labels",
      type: "symbol",
      layout: {
        "text-field": ["get", "rows"],
        "text-font": boldFont,
        "text-size": 15,
        "text-max-width": 7,
        "text-variable-anchor": ["top", "bottom", "left", "right"],
        "text-radial-offset": 0.8,
      },
      paint: labelPaint(palette.label, palette),
    },
  ];
}

async function takePicture(
  map: MapLibre,
  { record, tracks }: ReportContent,
  basemap: Readable<TileJson>,
): Promise<MapPicture> {
  const place: LonLat = [record.lon, record.lat];
  const lines = tracks.flat();
  const bounds = lines
    .flatMap(verticesOf)
    .reduce((all, one) => all.extend(one), new LngLatBounds(place, place));
  map.fitBounds(bounds, {
    padding: { top: 65, bottom: 50, left: 55, right: 55 },
    maxZoom: 15.5,
    duration: 0,
  });
  const marks = [pastPlace(record, record.priority), ...startMarks(tracks, map.getZoom())];
  addSource(map, pastSource).setData(collection([...lines, ...marks]));
  // Paper is white whatever the theme is.
  const palette = palettes.light;
  map.addLayer({ id: "ground", type: "background", paint: { "background-color": palette.ground } });
  const groups = [basemapLayers(map, basemap), pastTrackLayers, startLayers, pastSymbolLayers];
  for (const layer of groups.flatMap((group) => group(palette))) map.addLayer(layer);
  await Promise.race([map.once("idle"), new Promise((resume) => setTimeout(resume, tileWaitMs))]);
  const { text, pixels } = scaleOf(map);
  return { url: map.getCanvas().toDataURL(), scaleText: text, scaleShare: pixels / width };
}

/** Draws on a second map outside the screen, so that the dispatcher's own map does not move. */
async function drawPicture(content: ReportContent, basemap: Readable<TileJson>): Promise<MapPicture | null> {
  const container = document.createElement("div");
  Object.assign(container.style, {
    position: "fixed",
    top: "0",
    visibility: "hidden",
    width: `${width}px`,
    height: `${height}px`,
  });
  document.body.append(container);
  const canvasContextAttributes = { preserveDrawingBuffer: true };
  const map = await createMap(container, {
    hash: false,
    interactive: false,
    pixelRatio,
    canvasContextAttributes,
  });
  try {
    return map && (await takePicture(map, content, basemap));
  } catch (error) {
    console.error(error);
    return null;
  } finally {
    map?.remove();
    container.remove();
  }
}

/** Gives each report that is opened the picture of its map. */
export function drawReportPictures(report: ReportState, basemap: Readable<TileJson>): void {
  onChange(report.content, (content) => {
    if (!content) return;
    void drawPicture(content, basemap).then((picture) => {
      if (report.content.value === content) report.picture.value = picture ?? "failed";
    });
  });
}
