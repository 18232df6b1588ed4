// Shows an operation's closures on a Leaflet map and, if `editable`, lets people change them.
import { send } from "../core/actions.js";
import { api, ApiError } from "../core/api.js";
import { clockTime, now } from "../core/clock.js";
import { element, throttled } from "../core/dom.js";
import { onChange } from "../core/live.js";
import { toast } from "../core/overlays.js";
import { closureShape, middleOf } from "./closure-shapes.js";
import { ClosureTool } from "./closure-tool.js";
import { needMapStyles } from "./styles.js";

const DAY_MS = 24 * 3600_000;

function describe({ speed_factor, until }) {
  const effect = speed_factor ? `Slowed to ${Math.round(speed_factor * 100)} %` : "Closed";
  if (!until) return `${effect} until reopened`;
  const days = Math.floor((Date.parse(until) - now()) / DAY_MS);
  return `${effect} until ${clockTime(Date.parse(until))}${days > 0 ? `, in ${days} d` : ""}`;
}

function signFor(closure) {
  const icon = L.divIcon({
    className: "closure-sign",
    html: element("span", { class: closure.speed_factor ? "slowed" : "closed" }),
    iconSize: [36, 36],
  });
  const title = `${closure.name}: ${describe(closure)}`;
  return L.marker(middleOf(closure.geometry), { icon, title });
}

class Closures {
  #closures = [];
  #shown = new Map();

  constructor(map, slug, { editable = false, position = "topright", create }) {
    this.map = map;
    this.path = `/operations/${slug}/closures`;
    this.refresh = throttled(() => this.#load(), 200);
    create ??= async (closure) => this.announce(await send("POST", this.path, closure));
    this.tool = editable && new ClosureTool(map, this.path, position, create);
    onChange(this.refresh, (entry) => entry.kind === "closure");
    this.refresh();
  }

  /** While true, clicks on the map belong to the closure tool. */
  get drawing() {
    return Boolean(this.tool?.isOpen);
  }

  goTo(id) {
    const closure = this.#closures.find((each) => each.id === id);
    if (closure) this.map.fitBounds(L.geoJSON(closure.geometry).getBounds().pad(0.3), { maxZoom: 17 });
  }

  async #load() {
    try {
      this.#show((await api("GET", `${this.path}?active=true&limit=1000`)).items);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error; // the page says when the server is lost
    }
  }

  /** What has not changed stays, and so does its open popup. */
  #show(closures) {
    this.#closures = closures;
    const wanted = new Map(closures.map((closure) => [JSON.stringify(closure), closure]));
    for (const [key, layer] of this.#shown) {
      if (wanted.has(key)) continue;
      layer.remove();
      this.#shown.delete(key);
    }
    for (const [key, closure] of wanted) {
      if (this.#shown.has(key)) continue;
      const sign = signFor(closure).bindPopup(() => this.#popup(closure), { offset: [0, -6] });
      const shape = closureShape(closure.geometry, closure.speed_factor ? "slowed" : "closed");
      this.#shown.set(key, L.layerGroup([shape, sign]).addTo(this.map));
    }
  }

  #popup(closure) {
    const reopen = this.tool && element("button", { type: "button", class: "button" }, "Reopen");
    reopen?.addEventListener("click", () => this.#setActive(closure, false));
    const text = [element("strong", {}, closure.name), element("span", {}, describe(closure))];
    return element("div", { class: "closure-popup" }, ...text, reopen);
  }

  /** Of one that this page has made. */
  announce(closure) {
    const action = { label: "Undo", run: () => this.#setActive(closure, false, false) };
    toast(`${closure.name}: ${describe(closure).toLowerCase()}`, { action });
    this.refresh();
  }

  async #setActive(closure, active, canUndo = true) {
    try {
      await send("PATCH", `${this.path}/${closure.id}`, { active });
    } catch (error) {
      return toast(error.message, { tone: "danger" });
    }
    const action = canUndo && { label: "Undo", run: () => this.#setActive(closure, !active, false) };
    toast(`${closure.name} ${active ? "is in force again" : "reopened"}`, { action });
    this.refresh();
  }
}

/**
 * It follows the journal by itself. Options: `editable`, the tool's corner as `position`, and
 * `create`, which takes a new closure in place of the API.
 */
export function addClosures(map, slug, options = {}) {
  needMapStyles();
  return new Closures(map, slug, options);
}
