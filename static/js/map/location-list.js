// The suggestions under a location box.
import { element } from "../core/dom.js";
import { isInDoubt, nameOf } from "./location-label.js";

const KINDS = { address: "", street: "", swapped_coordinates: "longitude first" };
let lists = 0;

/** What picking the place from the list would not settle. */
function noteOn(place) {
  if (!isInDoubt(place, "picked")) return "";
  return element("small", { class: "doubt" }, `${place.sureness === "guess" ? "A guess. " : ""}${place.reason}`);
}

export class LocationList {
  #places = [];
  #current = 0;
  /** Whether the arrow keys have been used on these suggestions. */
  wasMoved = false;

  constructor(input, list, onChosen) {
    Object.assign(this, { input, list });
    list.id = `location-list-${(lists += 1)}`;
    input.setAttribute("aria-controls", list.id);
    // The input must keep the focus, or the list would be gone before the click.
    list.addEventListener("mousedown", (event) => event.preventDefault());
    list.addEventListener("click", ({ target }) => {
      const place = this.#places[[...list.children].indexOf(target.closest("li"))];
      if (place) onChosen(place);
    });
  }

  get current() {
    return this.#places[this.#current];
  }

  show(places) {
    this.#places = places;
    const rows = places.map((place, index) => {
      const { kind, locality } = place;
      const detail = [KINDS[kind] ?? kind.replaceAll("_", " "), locality].filter(Boolean).join(", ");
      const parts = [element("span", {}, nameOf(place), noteOn(place)), element("small", {}, detail)];
      return element("li", { role: "option", id: `${this.list.id}-${index}` }, ...parts);
    });
    this.list.replaceChildren(...rows);
    this.list.hidden = !places.length;
    this.input.setAttribute("aria-expanded", String(places.length > 0));
    this.#current = 0;
    this.wasMoved = false;
    this.move(0);
  }

  move(step) {
    const rows = [...this.list.children];
    if (!rows.length) return this.input.removeAttribute("aria-activedescendant");
    this.wasMoved ||= step !== 0;
    this.#current = (this.#current + step + rows.length) % rows.length;
    rows.forEach((row, index) => row.setAttribute("aria-selected", String(index === this.#current)));
    this.input.setAttribute("aria-activedescendant", rows[this.#current].id);
    rows[this.#current].scrollIntoView({ block: "nearest" });
  }
}
