// Puts the base map, a scale and the attribution on a Leaflet map, and follows the page's theme.
// The page must have loaded Leaflet and protomaps-leaflet.

import { COLOURS } from "./basemap-colours.js";
import { gridLayer } from "./basemap-grid.js";
import { FONT, labelRules, paintRules, plainRules } from "./basemap-style.js";
import { needMapStyles } from "./styles.js";

const MAX_ZOOM = 19;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function currentTheme() {
  const chosen = document.documentElement.dataset.theme;
  if (chosen in COLOURS) return chosen;
  return prefersDark.matches ? "dark" : "light";
}

/** Leaflet takes attributions as HTML, and an archive or an admin may have written anything. */
function asHtml(text) {
  const element = document.createElement("span");
  element.textContent = text;
  return element.innerHTML;
}

function vectorLayer(source, colours) {
  const known = source.layers.includes("roads");
  return protomapsL.leafletLayer({
    url: source.url,
    maxDataZoom: source.max_zoom,
    maxZoom: MAX_ZOOM,
    attribution: asHtml(source.attribution),
    paintRules: known ? paintRules(colours) : plainRules(colours, source.layers),
    labelRules: known ? labelRules(colours) : [],
    backgroundColor: colours.land,
    tasks: [document.fonts.load(`12px ${FONT}`)],
    tileDelay: 0.1,
  });
}

function rasterLayer(source, theme) {
  const layer = L.tileLayer(source.url, {
    maxNativeZoom: source.max_zoom,
    maxZoom: MAX_ZOOM,
    attribution: asHtml(source.attribution),
    referrerPolicy: "origin",
  });
  const tone = theme === "dark" ? "invert(1) hue-rotate(180deg) brightness(0.85)" : "";
  return layer.on("add", () => (layer.getContainer().style.filter = `saturate(0.55) ${tone}`));
}

function layersFor(map, source, theme) {
  if (source?.kind === "vector") return [vectorLayer(source, COLOURS[theme])];
  // The grid also shows wherever image tiles fail to arrive.
  const grid = gridLayer(map, COLOURS[theme]);
  return source ? [grid, rasterLayer(source, theme)] : [grid];
}

/** Draw an operation's base map. Resolves to its `name` and Leaflet `bounds`, each maybe null. */
export async function addBasemap(map, slug) {
  const known = await mapOf(slug);
  drawBasemap(map, known.basemap);
  const [west, south, east, north] = known.bounds ?? [];
  return { name: known.name, bounds: known.bounds && L.latLngBounds([south, west], [north, east]) };
}

/** Without a connection, the last answer still finds the tiles that the browser has kept. */
async function mapOf(slug) {
  const key = `turnout:map:${slug}`;
  try {
    const response = await fetch(`/api/v1/operations/${slug}/map`);
    if (response.ok) localStorage.setItem(key, await response.text());
  } catch {
    // Use what is stored.
  }
  return JSON.parse(localStorage.getItem(key)) ?? { name: null, bounds: null, basemap: null };
}

/** Draw `source`, the `basemap` of an operation's map; null gives a grid. */
export function drawBasemap(map, source) {
  let shown = { theme: null, layers: [] };
  const redraw = () => {
    const theme = currentTheme();
    if (theme === shown.theme) return;
    shown.layers.forEach((layer) => layer.remove());
    shown = { theme, layers: layersFor(map, source, theme) };
    shown.layers.forEach((layer) => layer.addTo(map));
    map.getContainer().style.background = COLOURS[theme].land;
  };
  const observer = new MutationObserver(redraw);
  observer.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  prefersDark.addEventListener("change", redraw);
  map.on("unload", () => {
    observer.disconnect();
    prefersDark.removeEventListener("change", redraw);
  });
  needMapStyles();
  map.attributionControl?.setPrefix(false);
  L.control.scale({ imperial: navigator.language === "en-US" }).addTo(map);
  redraw();
}
