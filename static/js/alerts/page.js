// The alerts page: uploads, the map, and the dialog that makes an incident.
import { api, ApiError, operationSlug } from "../core/api.js";
import { on } from "../core/dom.js";
import { onFiles } from "../core/file-drop.js";
import { openDialog, toast } from "../core/overlays.js";
import { addAlerts } from "../map/alerts.js";
import "../map/location-box.js";
import { mountMap } from "../map/map.js";

const CLOSEST_ZOOM = 12;

const input = document.getElementById("file");
const { map, basemap } = mountMap();
const alerts = addAlerts(map, operationSlug, { editable: Boolean(input) });

function show(id) {
  const bounds = alerts.bounds(id);
  if (bounds) map.fitBounds(bounds, { padding: [40, 40], maxZoom: CLOSEST_ZOOM, animate: false });
  return Boolean(bounds);
}

async function upload(file) {
  const form = new FormData();
  form.set("file", file);
  try {
    const { id, headline, warnings } = await api("POST", "alerts", form);
    toast([`Received: ${headline}.`, ...warnings].join(" "), { tone: warnings.length ? "warn" : "" });
    await alerts.load();
    show(id);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    toast(`${file.name}: ${error.message}`, { tone: "danger" });
  }
}

function offerIncident({ dataset }) {
  const { title, severity, requires, lat, lon } = JSON.parse(dataset.suggestion);
  const form = document.querySelector("#make-incident form");
  form.reset();
  form.dataset.api = `POST alerts/${dataset.alert}/incident`;
  form.elements.title.value = title;
  form.elements.severity.value = severity;
  for (const box of form.querySelectorAll("[name='requires[]']")) box.checked = Object.hasOwn(requires, box.value);
  openDialog("make-incident");
  if (lat !== undefined) form.querySelector("location-box").setPoint({ lat, lon });
}

/** `#alert-7` shows that alert, and `#alert-7-incident` also opens its dialog. */
function followLink() {
  const [, id, wantsIncident] = location.hash.match(/^#alert-(\d+)(-incident)?$/) ?? [];
  if (wantsIncident) {
    history.replaceState(null, "", `#alert-${id}`);
    document.getElementById(`alert-${id}-incident`)?.click();
  }
  return Boolean(id) && show(Number(id));
}

if (input) {
  onFiles(input, async (files) => {
    for (const file of files) await upload(file);
  });
}
on("click", "[data-show]", ({ dataset }) => show(Number(dataset.show)));
on("click", "[data-suggestion]", offerIncident);
addEventListener("hashchange", followLink);

const [{ bounds }] = await Promise.all([basemap, alerts.load()]);
if (!followLink() && !show() && bounds) map.fitBounds(bounds);
