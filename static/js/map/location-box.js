// <location-box>, with the markup of templates/maps/location_box.html: type a place or paste
// coordinates, and see where the point landed.
//
//   box.point                  {lat, lon} or null       box.setPoint(point)   as from a map click
//   box.map = leafletMap       the pin goes there       event "locate"        detail is the point
import { api } from "../core/api.js";
import { element, emit, sleep } from "../core/dom.js";
import { isInDoubt, labelOf, vaguenessOf } from "./location-label.js";
import { LocationList } from "./location-list.js";
import { LocationPin } from "./location-pin.js";
import { needMapStyles } from "./styles.js";

const TYPING_PAUSE_MS = 70;
const PATIENCE_MS = 5000;
const DECIMAL_DEGREES = /^\s*(-?\d{1,2}\.\d+)\s*[,; ]\s*(-?\d{1,3}\.\d+)\s*$/;
const AS_GIVEN = / \(given as (.+)\)$/;
const CHECK_THE_PIN = "The pin may be wrong: move it if you know the place.";
const NOT_LOCATED = "Choose a place from the list, give coordinates, or pick a point on the map.";

const inDegrees = ({ lat, lon }) => `${lat.toFixed(5)}, ${lon.toFixed(5)}`;

/** Without a server, plain coordinates still work. */
function readHere(text) {
  const [, lat, lon] = text.match(DECIMAL_DEGREES) ?? [];
  if (lat) return { items: [{ kind: "coordinates", lat: Number(lat), lon: Number(lon) }] };
  return { items: [], problem: "No connection, so no search. Give coordinates as 47.141, 9.521." };
}

class LocationBox extends HTMLElement {
  #parts;
  #list;
  #pin;
  #search = null;
  /** The text that gave the point. Null if it was set on a map, and so outlasts any typing. */
  #source = null;
  /** Why the search was not sure of the point. */
  #reason = "";

  connectedCallback() {
    if (this.#parts) return;
    needMapStyles();
    const parts = [...this.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]);
    const { text, list, frame } = (this.#parts = Object.fromEntries(parts));
    this.#list = new LocationList(text, list, (place) => this.#choose(place, "picked"));
    this.#pin = new LocationPin(frame, this.getAttribute("operation"), (to) => this.setPoint(to));
    text.addEventListener("input", () => this.#typed());
    text.addEventListener("keydown", (event) => this.#pressed(event));
    text.addEventListener("focus", () => this.point || this.#search || this.#typed());
    text.addEventListener("blur", () => this.#list.show([]));
    text.form?.addEventListener("reset", () => setTimeout(() => this.#restore()));
    this.#restore();
    addEventListener("load", () => this.#restore()); // a saved draft may have been filled in
  }

  get point() {
    const { lat, lon } = this.#parts;
    return lat.value && lon.value ? { lat: Number(lat.value), lon: Number(lon.value) } : null;
  }

  /** A patient has no address, so the words that gave the point go into the notes. */
  withAddress(notes) {
    const address = this.#parts.address.value.trim();
    return [notes, address && `Location: ${address}`].filter(Boolean).join("\n");
  }

  set map(map) {
    this.#pin.sharedMap = map;
    this.#pin.show(this.point, { pan: false });
  }

  focus() {
    this.#parts.text.focus();
  }

  /** Text that named the old point goes, so that it cannot contradict the new one. */
  setPoint(point, { pan = false } = {}) {
    const given = point && this.#source?.match(AS_GIVEN)?.[1];
    // The words of an unverified place are the caller's, and the old point was only guessed from them.
    const { address } = this.#parts;
    const isDescribed = !given && this.closest("[data-unverified]") && address.value === address.defaultValue;
    if (!isDescribed && this.#source === this.#parts.text.value && (given || !this.#isNear(point))) this.#setText(given ?? "");
    this.#search = null;
    this.#list.show([]);
    this.#place(point, null, { pan });
  }

  #isNear(point) {
    const near = (axis) => Math.abs(point[axis] - this.point[axis]) < 0.002;
    return Boolean(point && this.point && this.#parts.address.value) && near("lat") && near("lon");
  }

  #restore() {
    const { text, address } = this.#parts;
    if (!text.value) this.#search = null;
    if (!this.point) this.#reason = "";
    if (address.value) text.value = address.value;
    this.#source = this.point && text.value ? text.value : null;
    this.#show({ pan: false });
  }

  #setText(value, address = value) {
    this.#parts.text.value = value;
    this.#parts.address.value = address;
  }

  #typed() {
    const typed = this.#parts.text.value;
    this.#parts.address.value = typed;
    this.#list.show([]);
    // Words may be added to a chosen place, as in "Mill Street 4, rear door".
    const isAddedTo = this.#source && [",", " ("].some((mark) => typed.startsWith(this.#source + mark));
    if (this.#source !== null && !isAddedTo) this.#place(null, null);
    const search = typed.trim() && !isAddedTo ? this.#find(typed, () => this.#search === search) : null;
    this.#search = search;
    if (!search && !this.point) this.#say();
  }

  async #find(typed, isLatest) {
    await sleep(TYPING_PAUSE_MS);
    if (!isLatest()) return;
    const query = new URLSearchParams({ q: typed, limit: 7 });
    const { items, problem } = await this.#ask(`places?${query}`).catch(() => readHere(typed));
    if (!isLatest()) return;
    this.#search = null;
    if (items[0]?.kind === "coordinates") {
      const inDoubt = isInDoubt(items[0], "unseen");
      if (!inDoubt) this.#parts.address.value = "";
      return this.#place(items[0], typed, { doubt: inDoubt ? items[0].reason : "" });
    }
    if (document.activeElement === this.#parts.text) this.#list.show(items);
    if (!this.point) this.#say(problem && element("span", { class: "warn" }, problem));
    return items[0];
  }

  async #pressed(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isChoosing = this.#list.current || this.#search;
    if (!isChoosing) return;
    if (step || event.key === "Enter" || event.key === "Escape") {
      event.preventDefault();
      event.stopPropagation();
    }
    if (step) this.#list.move(step);
    if (event.key === "Escape") this.#list.show([]);
    const accepts = event.key === "Enter" || (event.key === "Tab" && !event.shiftKey && !this.point);
    // A quick typist is ahead of the suggestions.
    const isSeen = event.key === "Enter" && this.#list.current;
    const how = this.#list.wasMoved ? "picked" : isSeen ? "seen" : "unseen";
    const place = accepts && (this.#list.current ?? (await this.#search));
    if (place) this.#choose(place, how);
  }

  #choose(place, how) {
    const inDoubt = isInDoubt(place, how);
    const label = labelOf(place, this.#parts.text.value, inDoubt);
    this.#setText(label, place.kind.endsWith("coordinates") ? "" : label);
    this.#search = null;
    this.#list.show([]);
    this.#place(place, label, { doubt: inDoubt ? place.reason : vaguenessOf(place) });
  }

  #place(point, source, { pan = true, doubt = "" } = {}) {
    this.#source = source;
    this.#reason = doubt;
    this.#parts.unverified.value = doubt ? "true" : "";
    for (const axis of ["lat", "lon"]) this.#parts[axis].value = point ? point[axis].toFixed(7) : "";
    this.#show({ pan });
    emit(this, "input");
    emit(this, "locate", this.point);
  }

  async #show(options) {
    const point = this.point;
    this.#parts.text.setCustomValidity(point || !this.hasAttribute("required") ? "" : NOT_LOCATED);
    this.#pin.show(point, options);
    this.#say(point && inDegrees(point));
    if (!point) return;
    const around = await this.#ask(`places/at?${new URLSearchParams(point)}`).catch(() => null);
    if (around && this.point && inDegrees(this.point) === inDegrees(point)) this.#describe(point, around);
  }

  #describe(point, { nearest, mgrs, warning, swapped }) {
    const swap = swapped && element("button", { type: "button", class: "button small" }, "Swap them");
    swap?.addEventListener("click", () => this.#choose(swapped, "picked"));
    const isNamed = nearest && this.#parts.text.value.startsWith(nearest.name);
    this.#say(
      nearest && !isNamed && element("strong", {}, `Near ${nearest.name}`),
      element("span", {}, `${inDegrees(point)} · ${mgrs}`),
      warning && element("span", { class: "warn" }, `${warning} `, swap),
      (this.#reason || AS_GIVEN.test(this.#source)) && element("span", { class: "warn" }, `${this.#reason} ${CHECK_THE_PIN}`),
    );
  }

  #say(...parts) {
    this.#parts.status.replaceChildren(...parts.filter(Boolean));
  }

  #ask(path) {
    const url = `/operations/${this.getAttribute("operation")}/${path}`;
    return api("GET", url, undefined, { patience: PATIENCE_MS });
  }
}

customElements.define("location-box", LocationBox);
