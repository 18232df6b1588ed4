// A tablet's closures wait in the outbox like its other reports.
import { operationSlug } from "../core/api.js";
import { middleOf } from "../map/closure-shapes.js";
import { addClosures } from "../map/closures.js";
import { report } from "./outbox.js";
import { placeInWords } from "./parts.js";

function create(closure, roads) {
  const { lat, lng } = L.latLng(middleOf(closure.geometry));
  const place = placeInWords({ lat, lon: lng, address: roads });
  report("POST closures", closure, { label: `Road ${closure.speed_factor ? "slowed" : "closed"} at ${place}` });
}

export function addTabletClosures(map) {
  const closures = addClosures(map, operationSlug, { editable: true, position: "bottomright", create });
  document.addEventListener("outbox:delivered", ({ detail: { path, answer } }) => {
    if (path === "closures") closures.announce(answer);
  });
  return closures;
}
