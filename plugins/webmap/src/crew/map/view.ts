import { computed } from "@preact/signals-core";
import { LngLatBounds, type Map as MapLibre } from "maplibre-gl";
import { attributionOf, basemapLayers } from "../../shared/map/basemap";
import { createMap, showLayerGroups } from "../../shared/map/create_map";
import type { LonLat } from "../../shared/model/features";
import { offlineSupport } from "../../shared/offline/support";
import { watch } from "../../shared/util/reactive";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";
import { lonLatOf } from "../state/model";
import { tilesAlong } from "../state/tiles";
import { missionLayers } from "./layers";

/** Returns what the crew needs to see now: the route, or else the place and its hydrants. */
function pointsToShow(crew: Crew): LonLat[] {
  const mission = crew.mission.value;
  if (!mission) return [];
  const place = lonLatOf((crew.isBoundForHospital.value && mission.hospital) || mission);
  const route = crew.route.value;
  if (route) return crew.isBoundForHospital.value ? route.coordinates : [...route.coordinates, place];
  return [place, ...(crew.guidance.value?.hydrants.slice(0, 3).map(lonLatOf) ?? [])];
}

/** The map follows the route until the crew moves it, and again from the next part of the mission. */
function followRoute(map: MapLibre, crew: Crew): void {
  let isFollowing = true;
  const fit = () => {
    const points = pointsToShow(crew);
    if (!isFollowing || points.length === 0 || map.getContainer().clientHeight === 0) return;
    const bounds = points.reduce((box, point) => box.extend(point), new LngLatBounds());
    map.fitBounds(bounds, {
      padding: { top: 62, bottom: 46, left: 46, right: 46 },
      maxZoom: 17,
      animate: false,
    });
  };
  const follow = () => {
    isFollowing = true;
    fit();
  };
  map.on("movestart", ({ originalEvent }) => {
    if (originalEvent instanceof UIEvent) isFollowing = false;
  });
  map.on("resize", fit);
  crew.wholeRouteWanted.on(follow);
  const part = computed(() => [crew.mission.value?.id, crew.mission.value?.lat, crew.status.value].join());
  watch(part, follow);
  watch(crew.guidance, fit);
}

/** Fetches the tiles along the routes while there is coverage. The service worker keeps them. */
function keepTilesOfRoutes(crew: Crew): void {
  const fetched = new Set<string>();
  const wanted = computed(() => {
    const guidance = crew.guidance.value;
    const mission = crew.mission.value;
    if (!guidance || !mission || offlineSupport.value !== "ready") return [];
    const routes = [guidance.route, guidance.hospital_route].map((route) => route?.coordinates ?? []);
    return tilesAlong([[lonLatOf(mission)], ...routes], crew.guide.basemap.value);
  });
  const fetchInTurn = async (addresses: string[]) => {
    for (const address of addresses) {
      if (fetched.has(address) || new URL(address, location.href).origin !== location.origin) continue;
      fetched.add(address);
      await fetch(address, { priority: "low" }).then(
        (reply) => reply.blob(),
        () => fetched.delete(address),
      );
    }
  };
  // The service worker drops old tiles, so each mission fetches its own.
  watch(
    computed(() => crew.mission.value?.id),
    () => fetched.clear(),
  );
  watch(wanted, (addresses) => void fetchInTurn(addresses).catch(() => undefined));
}

function showAttribution(map: MapLibre, crew: Crew): void {
  const credit = document.createElement("small");
  credit.id = "attribution";
  credit.dir = "auto";
  map.getContainer().append(credit);
  const text = computed(() => {
    const given = attributionOf(crew.guide.basemap.value);
    return given === "© OpenStreetMap contributors" ? translate("osm_credit") : given;
  });
  watch(text, (shown) => (credit.textContent = shown));
}

/** Returns null in a browser without WebGL. The rest of the page works there. */
export async function showMap(containerId: string, crew: Crew): Promise<MapLibre | null> {
  const map = await createMap(containerId, { hash: false });
  if (!map) {
    document.body.dataset.map = "none";
    return null;
  }
  const { basemap } = crew.guide;
  showLayerGroups(map, [basemapLayers(map, basemap), missionLayers(map, crew)], basemap);
  showAttribution(map, crew);
  followRoute(map, crew);
  keepTilesOfRoutes(crew);
  return map;
}
