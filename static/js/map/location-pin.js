// The pin of a location box: on the page's map if it was given one, otherwise on a small one.
import { element } from "../core/dom.js";

const STREET_ZOOM = 16;

export class LocationPin {
  #marker = null;
  #ownMap = null;
  #latest = null;
  sharedMap = null;

  constructor(frame, slug, onMoved) {
    Object.assign(this, { frame, slug, onMoved });
  }

  async show(point, { pan }) {
    this.#latest = point;
    this.frame.hidden = !point || Boolean(this.sharedMap) || !window.protomapsL;
    const map = this.sharedMap ?? (this.frame.hidden ? null : await (this.#ownMap ??= this.#open()));
    if (point !== this.#latest) return;
    this.#marker?.remove();
    if (!point || !map) return;

    const position = [point.lat, point.lon];
    if (!this.sharedMap) {
      map.invalidateSize();
      if (pan || !map.getZoom()) map.setView(position, STREET_ZOOM, { animate: false });
    } else if (pan) map.panInside(position, { padding: [80, 80] });
    const icon = L.divIcon({ className: "location-pin", html: element("span"), iconSize: [36, 36], iconAnchor: [18, 36] });
    this.#marker = L.marker(position, { icon, draggable: true, keyboard: false, zIndexOffset: 5000 });
    this.#marker.on("dragend", ({ target }) => this.#moved(target.getLatLng())).addTo(map);
  }

  #moved(latlng) {
    const { lat, lng } = latlng.wrap();
    this.onMoved({ lat, lon: lng });
  }

  async #open() {
    const { addBasemap } = await import("./basemap.js");
    const map = L.map(this.frame, { scrollWheelZoom: false, keyboard: false });
    map.on("click", ({ latlng }) => this.#moved(latlng));
    await addBasemap(map, this.slug);
    return map;
  }
}
