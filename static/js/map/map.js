// A page's map: the shell of templates/macros/map.html, its base map, and a scene to draw in.
import { operationSlug } from "../core/api.js";
import { addBasemap } from "./basemap.js";
import { Scene } from "./scene.js";

const CLOSEST_FIT = 16;

/** `basemap` resolves to {name, bounds}. `scene` fires "pick" with {symbol, latlng} on a click. */
export function mountMap(id = "map") {
  const frame = document.getElementById(id);
  const map = frame.leaflet;
  new ResizeObserver(() => map.invalidateSize()).observe(frame);
  return { map, scene: new Scene().addTo(map), basemap: addBasemap(map, operationSlug) };
}

/** Show all of these {lat, lon}. */
export function fit(map, places, padding = 40) {
  if (!places.length) return;
  const bounds = L.latLngBounds(places.map(({ lat, lon }) => [lat, lon]));
  map.fitBounds(bounds, { padding: [padding, padding], maxZoom: CLOSEST_FIT, animate: false });
}
