// Search, filters and "show more" in the lists, and which panel a tablet shows.
import { request } from "../core/api.js";
import { on, throttled } from "../core/dom.js";
import { whenStill } from "../core/morph.js";
import { board, boardUrl, onPicture, picture, searched, showPart } from "./picture.js";

const FIRST_PAGE = 40;
const MORE = 100;
const PAUSE_MS = 150;

class Finder {
  limit = FIRST_PAGE;
  load = throttled(() => this.#load(), PAUSE_MS);

  constructor(form) {
    this.form = form;
    this.kind = form.dataset.finds;
    this.parts = this.kind === "unit" ? ["units", "timeline"] : [`${this.kind}s`];
  }

  get query() {
    const { text, show } = this.form.elements;
    return { text: text.value.trim(), show: show.value, limit: this.limit };
  }

  get isInUse() {
    return searched.has(this.parts[0]);
  }

  change(limit = FIRST_PAGE) {
    this.limit = limit;
    const isNarrowed = Boolean(this.query.text) || this.query.show !== "all";
    this.form.classList.toggle("is-narrowed", isNarrowed);
    for (const name of this.parts) {
      if (isNarrowed || limit > FIRST_PAGE) searched.add(name);
      else if (searched.delete(name) && picture.parts[name]) showPart(name, picture.parts[name]);
    }
    if (limit === FIRST_PAGE) this.form.nextElementSibling.scrollTop = 0;
    this.load();
  }

  async #load() {
    if (!this.isInUse) return;
    const query = new URLSearchParams({ ...this.query, after: picture.position });
    // The next picture brings another try, and the page says when the server is lost.
    const answer = request(`${boardUrl}/list/${this.kind}?${query}`);
    const parts = await answer.then((response) => response.json()).catch(() => ({}));
    await whenStill();
    if (this.isInUse) for (const [name, html] of Object.entries(parts)) showPart(name, html);
  }
}

const forms = [...board.querySelectorAll("[data-finds]")];
const finders = Object.fromEntries(forms.map((form) => [form.dataset.finds, new Finder(form)]));

export function showPanel(name) {
  board.dataset.panel = name;
  for (const tab of board.querySelectorAll("[data-show-panel]")) {
    if (tab.dataset.showPanel === name) tab.setAttribute("aria-current", "true");
    else tab.removeAttribute("aria-current");
  }
}

on("click", "[data-show-panel]", (tab) => showPanel(tab.dataset.showPanel));
on("input", "[data-finds]", (form) => finders[form.dataset.finds].change());

on("submit", "[data-finds]", (form, event) => {
  event.preventDefault();
  form.nextElementSibling.querySelector("[data-select]")?.focus();
});

on("click", "[data-more]", ({ dataset }) => {
  const finder = finders[dataset.more];
  finder.change(finder.limit + MORE);
});

on("click", "[data-filter]", ({ dataset }) => {
  const [kind, wanted] = dataset.filter.split(" ");
  const { text, show } = finders[kind].form.elements;
  if (!("keepText" in dataset)) text.value = "";
  show.value = wanted;
  finders[kind].change();
  showPanel(`${kind}s`);
});

onPicture(() => Object.values(finders).forEach((finder) => finder.load()));
