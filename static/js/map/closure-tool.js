// Marks roads to close or slow: by clicking them, or by drawing a line or an area.
import { api } from "../core/api.js";
import { element } from "../core/dom.js";
import { closureForm, termsOf } from "./closure-form.js";
import { closureShape, cornerAt } from "./closure-shapes.js";

const REACH_PIXELS = matchMedia("(pointer: coarse)").matches ? 30 : 18;
const HINTS = {
  road: "Pick one or more roads on the map.",
  line: "Mark a line across the roads.",
  area: "Mark the corners of the area.",
};
const CANNOT_PICK = "No connection. Choose Line, and mark one across the road.";
const CANNOT_NAME = "No connection, so the roads are not named.";

function listed(roads) {
  const more = roads.length > 3 ? ` and ${roads.length - 3} more` : "";
  return roads.slice(0, 3).join(", ") + more;
}

export class ClosureTool {
  /** The picked roads' lines, or the drawn points, in GeoJSON's order. */
  #marks = [];
  #roads = "";
  #draft = L.layerGroup();
  #form = closureForm();
  #opener = element("button", { type: "button", class: "button" }, "Close a road");
  #request = null;

  /** `create(closure, roads)` may throw; `roads` is empty if the server could not name them. */
  constructor(map, path, position, create) {
    Object.assign(this, { map, path, create });
    const panel = element("div", { class: "closure-tool" }, this.#opener, this.#form);
    L.DomEvent.disableClickPropagation(panel).disableScrollPropagation(panel);
    Object.assign(L.control({ position }), { onAdd: () => panel }).addTo(map);
    this.#draft.addTo(map);

    const { back, cancel } = this.#form.elements;
    this.#opener.addEventListener("click", () => this.#toggle(true));
    cancel.addEventListener("click", () => this.#toggle(false));
    back.addEventListener("click", () => this.#mark(this.#marks.slice(0, -1)));
    this.#form.addEventListener("change", ({ target }) => this.#changed(target));
    this.#form.addEventListener("submit", (event) => this.#submit(event));
    map.on("click", ({ latlng }) => this.isOpen && this.#clicked(latlng.wrap()));
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && this.isOpen) this.#toggle(false);
    });
  }

  get isOpen() {
    return !this.#form.hidden;
  }

  get #mode() {
    return this.#form.elements.mode.value;
  }

  get #geometry() {
    const coordinates = this.#marks;
    if (this.#mode === "road") return coordinates.length ? { type: "MultiLineString", coordinates } : null;
    if (this.#mode === "line") return coordinates.length > 1 ? { type: "LineString", coordinates } : null;
    return coordinates.length > 2 ? { type: "Polygon", coordinates: [coordinates] } : null;
  }

  #toggle(open) {
    this.#form.reset();
    this.#form.hidden = !open;
    this.#opener.hidden = open;
    this.map.closePopup().getContainer().classList.toggle("is-marking-roads", open);
    this.map.doubleClickZoom[open ? "disable" : "enable"]();
    this.#changed(this.#form.elements.mode[0]);
    (open ? this.#form.elements.mode[0] : this.#opener).focus({ preventScroll: true });
  }

  #changed(control) {
    const { span, until, speed_factor, apply } = this.#form.elements;
    until.required = span.value === "set";
    until.hidden = !until.required;
    apply.textContent = Number(speed_factor.value) ? "Slow down" : "Close road";
    this.#request = null;
    if (control.name === "mode") this.#mark([]);
  }

  async #clicked(latlng) {
    if (this.#mode !== "road") return this.#mark([...this.#marks, [latlng.lng, latlng.lat]]);
    const edge = this.map.project(latlng).add([REACH_PIXELS, 0]);
    const within_metres = Math.min(1000, Math.max(10, latlng.distanceTo(this.map.unproject(edge))));
    const query = new URLSearchParams({ lat: latlng.lat, lon: latlng.lng, within_metres });
    try {
      const [road] = (await api("GET", `${this.path}/roads?${query}`)).items;
      if (!this.isOpen || this.#mode !== "road") return;
      if (!road) return this.#say("No road of the map is there. Zoom in, or draw a line.", "warn");
      const line = road.geometry.coordinates;
      const others = this.#marks.filter((each) => String(each) !== String(line));
      this.#mark(others.length < this.#marks.length ? others : [...others, line]);
    } catch (error) {
      this.#say(error.status ? error.message : CANNOT_PICK, "danger");
    }
  }

  async #mark(marks) {
    this.#marks = marks;
    this.#roads = "";
    this.#request = null;
    const geometry = this.#geometry;
    this.#form.elements.apply.disabled = !geometry;
    this.#form.elements.back.disabled = !marks.length;
    this.#draft.clearLayers();
    if (geometry) this.#draft.addLayer(closureShape(geometry, "draft"));
    if (this.#mode !== "road") marks.forEach(([lon, lat]) => this.#draft.addLayer(cornerAt([lat, lon])));
    if (!geometry) return this.#say(HINTS[this.#mode]);
    const preview = api("POST", `${this.path}/preview`, { geometry });
    const failed = (error) => ({ roads: [], warning: error.status ? error.message : CANNOT_NAME });
    const { roads, warning } = await preview.catch(failed);
    if (marks !== this.#marks) return;
    this.#roads = listed(roads);
    this.#say(warning ?? this.#roads, warning ? "warn" : "chosen");
  }

  async #submit(event) {
    event.preventDefault();
    if (this.#form.hasAttribute("aria-busy")) return;
    this.#form.setAttribute("aria-busy", "true");
    // Kept until something changes, so that a second try is the same request and is done once.
    this.#request ??= { geometry: this.#geometry, ...termsOf(this.#form) };
    try {
      await this.create(this.#request, this.#roads);
      this.#toggle(false);
    } catch (error) {
      this.#say(error.message, "danger");
    } finally {
      this.#form.removeAttribute("aria-busy");
    }
  }

  #say(text, tone = "") {
    Object.assign(this.#form.elements.status, { textContent: text, className: tone });
  }
}
