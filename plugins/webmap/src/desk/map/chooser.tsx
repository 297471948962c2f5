import { type Map as MapLibre, Popup } from "maplibre-gl";
import { render } from "preact";
import { Entry } from "../../shared/components/entry";
import { watch } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";

/** Shows a popup in which the user chooses among markers that lie on each other, as they do at a station. */
export function showChooser(map: MapLibre, desk: Desk): void {
  const content = document.createElement("div");
  content.className = "chooser";
  // The state says when the popup closes, so the popup must not close by itself.
  const popup = new Popup({ closeButton: false, closeOnClick: false, maxWidth: "none", offset: 16 });
  popup.setDOMContent(content);
  watch(desk.map.chooser, (chooser) => {
    popup.remove();
    if (!chooser) return;
    const buttons = chooser.markers.map(({ item, name, symbol }) => (
      <button type="button" class="entry" onClick={() => desk.select(item)}>
        <Entry symbol={symbol} code={item.code} name={name} />
      </button>
    ));
    render(buttons, content);
    popup.setLngLat(chooser.position).addTo(map);
  });
}
