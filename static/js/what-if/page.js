// Each form adds a change to the address. The server answers with both plans.
import { on } from "../core/dom.js";
import { readForm } from "../core/fields.js";
import "../map/location-box.js";
import { fit, mountMap } from "../map/map.js";
import { colour, withCallSigns } from "../map/symbols.js";
import { showWaiting } from "./waiting.js";

function changeFrom(form) {
  const { unit, ...fields } = readForm(form);
  const change = { type: form.dataset.change, ...fields };
  if (!form.elements.unit) return change;
  if (!unit) return { ...change, kind: "ambulance" };
  return change.type === "add_units" ? { ...change, capabilities: [unit] } : { ...change, capability: unit };
}

on("submit", "form[data-change]", (form, event) => {
  if (event.defaultPrevented) return;
  event.preventDefault();
  const changes = [...JSON.parse(document.getElementById("question").dataset.changes), changeFrom(form)];
  showWaiting();
  location.search = new URLSearchParams({ changes: JSON.stringify(changes) });
});

/** Moving either map moves the other. */
function yoke(maps) {
  let isFollowing = false;
  for (const [leader, follower] of [maps, maps.toReversed()]) {
    leader.on("moveend", () => {
      if (isFollowing) return;
      isFollowing = true;
      follower.setView(leader.getCenter(), leader.getZoom(), { animate: false });
      isFollowing = false;
    });
  }
}

function showSides({ before, after, closed }) {
  const maps = Object.entries({ before, after }).map(([side, picture]) => {
    const { map, scene } = mountMap(`map-${side}`);
    fit(map, after.symbols, 24);
    scene.show({ ...picture, symbols: withCallSigns(picture.symbols) });
    return map;
  });
  L.geoJSON(closed, { style: { color: colour("danger"), weight: 9, fill: false } }).addTo(maps[1]);
  yoke(maps);
}

const sides = document.getElementById("sides");
if (sides) showSides(JSON.parse(sides.dataset.pictures));
