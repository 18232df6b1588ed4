// The suggestions under a location box.
import { element } from "../core/dom.js";

const KINDS = { address: "", street: "", swapped_coordinates: "longitude first" };
let lists = 0;

export class LocationList {
  #places = [];
  #current = 0;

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
    const rows = places.map(({ name, kind, locality }, index) => {
      const detail = [KINDS[kind] ?? kind.replaceAll("_", " "), locality].filter(Boolean).join(", ");
      const parts = [element("span", {}, name), element("small", {}, detail)];
      return element("li", { role: "option", id: `${this.list.id}-${index}` }, ...parts);
    });
    this.list.replaceChildren(...rows);
    this.list.hidden = !places.length;
    this.input.setAttribute("aria-expanded", String(places.length > 0));
    this.#current = 0;
    this.move(0);
  }

  move(step) {
    const rows = [...this.list.children];
    if (!rows.length) return this.input.removeAttribute("aria-activedescendant");
    this.#current = (this.#current + step + rows.length) % rows.length;
    rows.forEach((row, index) => row.setAttribute("aria-selected", String(index === this.#current)));
    this.input.setAttribute("aria-activedescendant", rows[this.#current].id);
    rows[this.#current].scrollIntoView({ block: "nearest" });
  }
}
