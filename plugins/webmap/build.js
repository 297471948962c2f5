// Bundles the pages into the folder given, and lists their files for the server to compile in.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { buildSync } from "esbuild";

// Each page is built from src/FOLDER/main.tsx, and served at /PATH to those who have the role. An offline page
// also gets a service worker, and can be put on a phone's home screen.
const pages = [
  { path: "map", folder: "desk", role: "viewer" },
  { path: "crew", folder: "crew", role: "anyone", offline: true },
  { path: "admin", folder: "admin", role: "administrator" },
  { path: "inspect", folder: "inspect", role: "inspector", offline: true },
];

const output = resolve(process.argv[2] ?? "../../build/webmap");
const site = join(output, "site");
rmSync(site, { recursive: true, force: true });

const hashOf = (content) => createHash("sha256").update(content).digest("hex").slice(0, 20);
const files = [];

/** Writes a file of the site. The server gives it to `role`, at each of the addresses. */
function addFile(name, content, role, addresses = [`/${name}`]) {
  const path = join(site, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  files.push({ name, path, role, addresses, hash: hashOf(content) });
}

function bundle(name, source, options = {}) {
  return buildSync({
    entryPoints: { [name]: source },
    outdir: site,
    write: false,
    bundle: true,
    minify: true,
    loader: { ".csv": "text" },
    target: ["chrome109", "firefox115"],
    // This build keeps its worker in a file, so the content security policy need not allow blob: scripts.
    alias: { "maplibre-gl": "./node_modules/maplibre-gl/dist/maplibre-gl-csp.js" },
    external: ["/map/*"],
    logLevel: "warning",
    ...options,
  }).outputFiles;
}

function addServiceWorker({ path, role }) {
  const kept = files.filter(({ name }) => name.startsWith(`${path}/`) || Object.hasOwn(sharedFiles, name));
  const ownAddress = ({ addresses }) => addresses.find((address) => address.startsWith(`/${path}`));
  const page = {
    path: `/${path}`,
    files: kept.map((file) => ownAddress(file) ?? file.addresses[0]),
    version: hashOf(kept.map(({ hash }) => hash).join()),
  };
  const define = { PAGE: JSON.stringify(page) };
  const [script] = bundle("offline", "src/shared/offline/service_worker.ts", { define });
  addFile(`${path}/offline.js`, script.contents, role);
}

function addPage({ path, folder, role, offline = false }) {
  let html = readFileSync("src/shared/page.html", "utf8").replaceAll("PAGE", path);
  if (offline) {
    const manifest = {
      name: "دیدبان",
      start_url: `/${path}`,
      scope: `/${path}`,
      display: "standalone",
      icons: [{ src: "/map/icon.svg", sizes: "any", type: "image/svg+xml" }],
    };
    addFile(`${path}/app.webmanifest`, JSON.stringify(manifest), "anyone");
    html = html.replace("</title>", `</title>\n    <link rel="manifest" href="/${path}/app.webmanifest" />`);
  }
  addFile(`${path}/index.html`, html, role, [`/${path}`]);
  for (const file of bundle(path, `src/${folder}/main.tsx`)) {
    addFile(`${path}/${basename(file.path)}`, file.contents, role);
  }
  if (offline) addServiceWorker({ path, role });
}

// These files are the same in every centre, and a crew's page needs them before it has joined.
const sharedFiles = {
  "icon.svg": "src/shared/icon.svg",
  "worker.js": "node_modules/maplibre-gl/dist/maplibre-gl-csp-worker.js",
  "rtl-text.js": "node_modules/@mapbox/mapbox-gl-rtl-text/dist/mapbox-gl-rtl-text.js",
  "vazirmatn.woff2": "node_modules/vazirmatn/fonts/webfonts/Vazirmatn[wght].woff2",
};
for (const [name, source] of Object.entries(sharedFiles)) {
  // A service worker sees the tile requests of MapLibre's worker only if that worker lies under its own page.
  const folders = name === "worker.js" ? pages.map(({ path }) => path) : ["map"];
  const addresses = folders.map((folder) => `/${folder}/${name}`);
  addFile(name, readFileSync(source), "anyone", addresses);
}

pages.forEach(addPage);

const licences = [
  "maplibre-gl/LICENSE.txt",
  "@mapbox/mapbox-gl-rtl-text/LICENSE.md",
  "@mapbox/tiny-sdf/LICENSE.txt",
  "@mdi/js/LICENSE",
  "jsqr/LICENSE",
  "preact/LICENSE",
  "@preact/signals/LICENSE",
  "@preact/signals-core/LICENSE",
  "vazirmatn/OFL.txt",
].map((path) => `==== ${path}\n\n${readFileSync(join("node_modules", path), "utf8")}`);
addFile("licences.txt", licences.join("\n\n"), "anyone", ["/map/licences.txt"]);

// The hash is the file's ETag. It also makes ninja and ccache notice a change, because they cannot see into .incbin.
const rows = files.map(({ name, path, hash, role, addresses }, number) => {
  const quotedPath = JSON.stringify(JSON.stringify(path));
  return `MAP_FILE(${number}, "${name}", ${quotedPath}, "${hash}", ${role}, "${addresses.join(" ")}")\n`;
});
writeFileSync(join(output, "map_files.inc"), rows.join(""));
