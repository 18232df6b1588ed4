import { operationSlug } from "../core/api.js";
import { on } from "../core/dom.js";
import { addBasemap } from "./basemap.js";
import { addClosures } from "./closures.js";
import "./location-box.js";

const STREET_ZOOM = 16;

const map = L.map("roads-map", { center: [20, 0], zoom: 2 });
const closures = addClosures(map, operationSlug, { editable: true });
const box = document.querySelector("location-box");
box.map = map;
box.addEventListener("locate", ({ detail: point }) => {
  if (point) map.setView([point.lat, point.lon], Math.max(map.getZoom(), STREET_ZOOM));
});

on("click", "[data-show-closure]", (button) => closures.goTo(Number(button.dataset.showClosure)));
on("click", "[data-tick-all]", ({ form }) => {
  const boxes = [...form.querySelectorAll("[type=checkbox]")];
  const ticked = boxes.every((each) => each.checked);
  boxes.forEach((each) => (each.checked = !ticked));
});

const { bounds } = await addBasemap(map, operationSlug);
if (bounds) map.fitBounds(bounds, { animate: false });
