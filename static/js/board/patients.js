// Many patients at one site: say how many of each triage, and get a line for each.
import { element, on } from "../core/dom.js";
import { places } from "./features.js";

const MOST_OF_A_KIND = 100;
const NEARBY_METRES = 500;
const SAME_SITE_METRES = 10;
const form = document.getElementById("new-patient-form");
const shelf = document.getElementById("patient-rows");
// Lines that a smaller count has taken away are kept, with what was typed in them.
const rows = new Map();

function rowFor(count, number) {
  const { triage } = count.dataset;
  const name = `each.${triage}-${number}`;
  const field = (key, label, attributes) =>
    element("input", { name: `${name}.${key}`, "aria-label": `${label} of ${triage} patient ${number}`, autocomplete: "off", ...attributes });
  if (!rows.has(name)) {
    const row = element(
      "div",
      {},
      count.previousElementSibling.cloneNode(true),
      element("input", { type: "hidden", name: `${name}.triage`, value: triage }),
      field("tag", "Tag", { placeholder: "Tag", maxlength: 200 }),
      field("notes", "Notes", { placeholder: "Notes", maxlength: 5000 }),
      element("label", { class: "check" }, field("trapped", "Trapped state", { type: "checkbox" }), "Trapped"),
    );
    rows.set(name, row);
  }
  return rows.get(name);
}

function showRows() {
  const counts = [...form.querySelectorAll("[data-triage]")];
  const wanted = counts.flatMap((count) =>
    Array.from({ length: Math.min(MOST_OF_A_KIND, count.value) }, (_, at) => rowFor(count, at + 1)),
  );
  shelf.replaceChildren(...wanted);
  counts[0].setCustomValidity(wanted.length ? "" : "Say how many patients there are.");
}

/** Offers the incidents near the site, and chooses one that is at the very spot. */
function offerIncidents(point, site) {
  const metresTo = ({ lat, lon }) => L.latLng(point.lat, point.lon).distanceTo([lat, lon]);
  const nearby = places()
    .filter((each) => point && each.kind === "incident" && metresTo(each) < NEARBY_METRES)
    .sort((one, other) => metresTo(one) - metresTo(other))
    .map((each) => ({ ...each, id: Number(each.key.split("-")[1]) }));
  const offered = site ? [site, ...nearby.filter(({ id }) => id !== site.id)] : nearby;
  const list = form.elements.incident_id;
  list.replaceChildren(list.options[0], ...offered.map(({ id, title }) => new Option(title, id)));
  list.value = offered[0] && metresTo(offered[0]) < SAME_SITE_METRES ? offered[0].id : "";
}

if (form) {
  const box = form.querySelector("location-box");
  on("input", "#new-patient [data-triage]", showRows);
  box.addEventListener("locate", () => offerIncidents(box.point));
  form.addEventListener("reset", () => setTimeout(() => (rows.clear(), showRows(), offerIncidents(null))));

  on("board:site", "#new-patient", (_, { detail: site }) => {
    box.setPoint({ lat: site.lat, lon: site.lon });
    offerIncidents(site, site);
    form.querySelector("[data-triage]").focus();
  });

  form.addEventListener("api:before", ({ detail }) => {
    const { each, count, ...shared } = detail.body;
    const patients = Object.values(each).map((own) => ({ ...shared, ...own, notes: box.withAddress(own.notes) }));
    detail.body = { patients };
  });

  form.addEventListener("board:resumed", () => offerIncidents(box.point));
  showRows();
}
