import { operationSlug } from "../core/api.js";
import { on } from "../core/dom.js";
import { addClosures } from "./closures.js";
import "./location-box.js";
import { mountMap } from "./map.js";

const STREET_ZOOM = 16;

const { map, basemap } = mountMap("roads-map");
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

const { bounds } = await basemap;
if (bounds) map.fitBounds(bounds, { animate: false });
