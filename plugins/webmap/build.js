// Bundles the page into the folder given, and lists its files for the server to compile in.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";

const folder = resolve(process.argv[2] ?? "../../build/webmap");
const site = join(folder, "site");
rmSync(site, { recursive: true, force: true });
mkdirSync(site, { recursive: true });

buildSync({
  entryPoints: { map: "src/desk/main.tsx" },
  outdir: site,
  bundle: true,
  minify: true,
  loader: { ".csv": "text" },
  target: ["chrome109", "firefox115"],
  // This build keeps its worker in a file, so the content security policy need not allow blob: scripts.
  alias: { "maplibre-gl": "./node_modules/maplibre-gl/dist/maplibre-gl-csp.js" },
  external: ["/map/*"],
  logLevel: "warning",
});

const copies = {
  "index.html": "src/desk/index.html",
  "icon.svg": "src/shared/icon.svg",
  "worker.js": "node_modules/maplibre-gl/dist/maplibre-gl-csp-worker.js",
  "rtl-text.js": "node_modules/@mapbox/mapbox-gl-rtl-text/dist/mapbox-gl-rtl-text.js",
  "vazirmatn.woff2": "node_modules/vazirmatn/fonts/webfonts/Vazirmatn[wght].woff2",
};
for (const [name, source] of Object.entries(copies)) {
  copyFileSync(source, join(site, name));
}

const licences = [
  "maplibre-gl/LICENSE.txt",
  "@mapbox/mapbox-gl-rtl-text/LICENSE.md",
  "@mapbox/tiny-sdf/LICENSE.txt",
  "@mdi/js/LICENSE",
  "preact/LICENSE",
  "@preact/signals/LICENSE",
  "@preact/signals-core/LICENSE",
  "vazirmatn/OFL.txt",
].map((path) => `==== ${path}\n\n${readFileSync(join("node_modules", path), "utf8")}`);
writeFileSync(join(site, "licences.txt"), licences.join("\n\n"));

// The hash is the file's ETag. It also makes ninja and ccache notice a change, because they cannot see into .incbin.
const rows = readdirSync(site).map((name, number) => {
  const path = join(site, name);
  const hash = createHash("sha256").update(readFileSync(path)).digest("hex").slice(0, 20);
  return `MAP_FILE(${number}, "${name}", ${JSON.stringify(JSON.stringify(path))}, "${hash}")\n`;
});
writeFileSync(join(folder, "map_files.inc"), rows.join(""));
