/** The background has pale colours, so that a strong colour always means a unit or an alarm. */
const light = {
  ground: "#eef0ee",
  built: "#e8e9e6",
  green: "#d3e6cd",
  water: "#b5d5ea",
  building: "#dcddd9",
  casing: "#cfd3d6",
  street: "#ffffff",
  mainCasing: "#d9c9a0",
  mainStreet: "#fff6dc",
  motorway: "#fbe3ae",
  rail: "#aab0b7",
  streetName: "#566170",
  placeName: "#6b7482",
  label: "#111a27",
  warningLabel: "#92400e",
  zone: "#6d5bd0",
  hydrant: "#7ba3cc",
  assetName: "#3d4756",
  halo: "#ffffff",
  rasterBrightness: 1,
};

export type Palette = typeof light;

const dark: Palette = {
  ground: "#121923",
  built: "#151d29",
  green: "#152a25",
  water: "#12304a",
  building: "#1c2634",
  casing: "#0e141c",
  street: "#2b3748",
  mainCasing: "#0e141c",
  mainStreet: "#41506a",
  motorway: "#5a5f6b",
  rail: "#465162",
  streetName: "#a3b0c2",
  placeName: "#8593a8",
  label: "#f4f7fb",
  warningLabel: "#fcd34d",
  zone: "#a79bf5",
  hydrant: "#44709c",
  assetName: "#c5cfdc",
  halo: "#0d131b",
  rasterBrightness: 0.45,
};

export const palettes = { light, dark };
