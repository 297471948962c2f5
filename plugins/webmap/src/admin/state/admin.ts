import { signal } from "@preact/signals-core";
import { Clock } from "../../shared/model/clock";
import { LayerLoader } from "../../shared/model/layer_loader";
import { Session } from "../../shared/model/session";
import { Stream } from "../../shared/model/stream";
import { AssetEditor } from "./asset_editor";
import { AssetList } from "./asset_list";
import { ImportForm } from "./import_form";
import { MapView } from "./map_view";

export const sections = [
  "start",
  "import",
  "assets",
  "trackers",
  "rejects",
  "crews",
  "accounts",
  "dispatch",
  "audit",
  "server",
] as const;
export type Section = (typeof sections)[number];

/** The state that outlasts a change of section. A section that only shows lists loads them itself. */
export class Admin {
  readonly section = signal<Section>("start");
  readonly clock = new Clock();
  readonly stream = new Stream(this.clock);
  readonly session = new Session(this.stream, this.clock);
  readonly loader = new LayerLoader(this.stream);
  readonly map = new MapView();
  readonly imports = new ImportForm();
  readonly assets = new AssetList();
  readonly editor = new AssetEditor(() => void this.assets.load());

  start(): void {
    this.clock.start();
    this.stream.open();
    void this.session.load();
  }

  /** Opens what an address such as #import/hydrants names. */
  follow(hash: string): void {
    const [name, layer] = hash.slice(1).split("/");
    const section = sections.find((each) => each === name) ?? "start";
    if (layer && section === "import") this.imports.chooseLayer(layer);
    if (layer && section === "assets") {
      this.editor.close();
      this.assets.chooseLayer(layer);
    }
    this.section.value = section;
  }
}
