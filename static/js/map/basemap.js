// Puts the base map, a scale and the attribution on a Leaflet map, and follows the page's theme.
// The page must have loaded Leaflet and protomaps-leaflet.

import { api } from "../core/api.js";
import { onChange } from "../core/live.js";
import { COLOURS } from "./basemap-colours.js";
import { gridLayer } from "./basemap-grid.js";
import { FONT, labelRules, paintRules, plainRules } from "./basemap-style.js";

const MAX_ZOOM = 19;

/** Leaflet takes attributions as HTML, and an archive or an admin may have written anything. */
function asHtml(text) {
  const element = document.createElement("span");
  element.textContent = text;
  return element.innerHTML;
}

/** Between whole zoom levels Leaflet stretches the tiles, which would change the size of labels. */
function keepLabelSize(layer, map, colours) {
  let magnified;
  const adjust = () => {
    const zoom = map.getZoom() ?? 0;
    const wanted = 2 ** (zoom - Math.round(zoom));
    if (wanted === magnified) return;
    magnified = wanted;
    layer.labelRules = labelRules(colours, magnified);
    layer.clearLayout();
    layer.rerenderTiles();
  };
  layer.on({ add: () => map.on("zoomend", adjust), remove: () => map.off("zoomend", adjust) });
  adjust();
}

function vectorLayer(map, source, colours) {
  const known = source.layers.includes("roads");
  const layer = protomapsL.leafletLayer({
    url: source.url,
    maxDataZoom: source.max_zoom,
    maxZoom: MAX_ZOOM,
    attribution: asHtml(source.attribution),
    paintRules: known ? paintRules(colours) : plainRules(colours, source.layers),
    backgroundColor: colours.land,
    tasks: [document.fonts.load(`12px ${FONT}`)],
    tileDelay: 0.1,
  });
  if (known) keepLabelSize(layer, map, colours);
  return layer;
}

function rasterLayer(source, theme) {
  const layer = L.tileLayer(source.url, {
    maxNativeZoom: source.max_zoom,
    maxZoom: MAX_ZOOM,
    attribution: asHtml(source.attribution),
    referrerPolicy: "origin",
  });
  const tone = theme === "dark" ? "invert(1) hue-rotate(180deg) brightness(0.85)" : "";
  // With no connection, a browser would draw its symbol for a broken image.
  layer.on("tileerror", ({ tile }) => (tile.hidden = true));
  return layer.on("add", () => (layer.getContainer().style.filter = `saturate(0.55) ${tone}`));
}

function layersFor(map, source, theme) {
  if (source?.kind === "vector") return [vectorLayer(map, source, COLOURS[theme])];
  if (!source) return [gridLayer(map, COLOURS[theme])];
  // Wherever images are missing or fail to arrive, what lies beneath shows through.
  return [...layersFor(map, source.beneath, theme), rasterLayer(source, theme)];
}

/** Without a connection, the last answer still finds the tiles that the browser has kept. */
async function mapOf(slug) {
  const key = `map ${slug}`;
  const fresh = await api("GET", `/operations/${slug}/map`).catch(() => null);
  if (fresh) localStorage.setItem(key, JSON.stringify(fresh));
  return JSON.parse(localStorage.getItem(key)) ?? { name: null, bounds: null, basemap: null };
}

function summaryOf({ name, bounds }) {
  const [west, south, east, north] = bounds ?? [];
  return { name, bounds: bounds && L.latLngBounds([south, west], [north, east]) };
}

/**
 * Draw an operation's base map. Resolves to its `name` and Leaflet `bounds`, each maybe null.
 * The map fires "basemap" with the same two whenever they may have changed.
 */
export async function addBasemap(map, slug) {
  let known = await mapOf(slug);
  let shown = { look: null, layers: [] };

  function draw() {
    const theme = document.documentElement.dataset.theme ?? "light";
    const look = JSON.stringify([theme, known.basemap]);
    if (look === shown.look) return;
    shown.layers.forEach((layer) => layer.remove());
    shown = { look, layers: layersFor(map, known.basemap, theme) };
    shown.layers.forEach((layer) => layer.addTo(map));
    map.getContainer().style.background = COLOURS[theme].land;
  }

  async function reload() {
    known = await mapOf(slug);
    draw();
    map.fire("basemap", summaryOf(known));
  }

  map.attributionControl?.setPrefix(false);
  L.control.scale({ imperial: navigator.language === "en-US" }).addTo(map);
  document.addEventListener("theme", draw);
  onChange(reload, ({ kind }) => kind === "map" || kind === "operation");
  draw();
  return summaryOf(known);
}
