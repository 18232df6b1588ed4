// Shows the areas of an operation's CAP alerts on a Leaflet map.
import { api, ApiError } from "../core/api.js";
import { clockTime, now } from "../core/clock.js";
import { element, throttled } from "../core/dom.js";
import { onChange } from "../core/live.js";
import { needMapStyles } from "./styles.js";

// Running out writes no journal entry.
const EXPIRY_CHECK_MS = 30_000;
const SOON_MS = 12 * 3600_000;

function standing({ state, status, expires_at }) {
  const left = expires_at && Date.parse(expires_at) - now();
  const until = left > 0 && left < SOON_MS ? `until ${clockTime(Date.parse(expires_at))}` : "in force";
  const words = [status !== "actual" && status, state === "expired" ? state : until];
  return words.filter(Boolean).join(", ");
}

function popup(alert, slug, editable) {
  const href = `/operations/${slug}/alerts#alert-${alert.id}`;
  const canAct = editable && alert.usable;
  return element(
    "div",
    { class: "stack tight" },
    element("strong", {}, alert.headline),
    element("span", { class: "muted" }, `${alert.sender_name}: ${standing(alert)}`),
    element(
      "div",
      { class: "row" },
      canAct && element("a", { class: "button small primary", href: `${href}-incident` }, "Make an incident"),
      element("a", { class: "button small", href }, "Read it"),
    ),
  );
}

class Alerts {
  #shown = new Map();
  #renderer = L.svg({ padding: 0.5 });

  constructor(map, slug, editable) {
    Object.assign(this, { map, slug, editable });
    this.refresh = throttled(() => this.load(), 500);
    this.refresh();
  }

  /** Of one alert's area, or without an id of them all. Undefined if there is none. */
  bounds(id) {
    const layers = [...this.#shown.values()].filter((layer) => !id || layer.alertId === id);
    return layers.length ? L.featureGroup(layers).getBounds() : undefined;
  }

  async load() {
    try {
      this.#show((await api("GET", `/operations/${this.slug}/alerts?on_map=true&limit=200`)).items);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error; // the page says when the server is lost
    }
  }

  /** What has not changed stays, and so does its open popup. */
  #show(alerts) {
    const wanted = new Map(alerts.map((alert) => [[alert.id, alert.state, alert.usable].join(), alert]));
    for (const [key, layer] of this.#shown) {
      if (!wanted.has(key) && this.#shown.delete(key)) layer.remove();
    }
    for (const [key, alert] of wanted) {
      if (!this.#shown.has(key)) this.#shown.set(key, this.#layer(alert).addTo(this.map));
    }
  }

  /** Only the sign takes clicks, since an area may cover the whole map. */
  #layer(alert) {
    const tone = alert.state === "expired" ? "over" : alert.severity;
    const area = L.geoJSON(alert.geometry, {
      renderer: this.#renderer,
      interactive: false,
      style: { className: `alert-area ${tone}` },
      pointToLayer: (_, place) => L.circleMarker(place, { renderer: this.#renderer, interactive: false, radius: 22 }),
    });
    const html = element("span", { class: tone }, "!");
    const icon = L.divIcon({ className: "alert-sign", html, iconSize: [30, 30], iconAnchor: [15, 34] });
    const sign = L.marker([alert.lat, alert.lon], { icon, title: `Alert: ${alert.headline}` });
    sign.bindPopup(() => popup(alert, this.slug, this.editable), { offset: [0, -24] });
    return Object.assign(L.featureGroup([area, sign]), { alertId: alert.id });
  }
}

/** It follows the journal by itself. */
export function addAlerts(map, slug, { editable = false } = {}) {
  needMapStyles("alert-areas");
  const alerts = new Alerts(map, slug, editable);
  onChange(alerts.refresh, (entry) => entry.kind === "alert");
  setInterval(() => alerts.bounds() && alerts.refresh(), EXPIRY_CHECK_MS);
  return alerts;
}
