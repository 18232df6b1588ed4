// The tablet's map: the way to go, or for a command post the area.
import { on } from "../core/dom.js";
import { fit, mountMap } from "../map/map.js";
import { withCallSigns } from "../map/symbols.js";
import { addTabletClosures } from "./closures.js";
import { statusOf } from "./parts.js";
import { activeJob, isAboard, isOnTheWayOut } from "./projection.js";
import { currentView } from "./view.js";

const STREET_ZOOM = 16;
const FIT_PADDING = 80;
const NEAREST_FITTED = 8;

const { map, scene, basemap } = mountMap();
const closures = addTabletClosures(map);
let framed = null;

export const mapIsReady = basemap;

export function mapCentre() {
  const { lat, lng } = map.getCenter().wrap();
  return { lat, lon: lng };
}

const spot = ({ lat, lon }) => ({ lat, lon });

function sceneSymbol(place, extra) {
  const look = place.triage ? { kind: "patient", triage: place.triage } : { kind: "incident", severity: place.severity };
  return { ...look, ...spot(place), title: place.title, ...extra };
}

function unitSymbol(unit) {
  const { id, name, kind } = unit;
  return { kind: "unit", ...spot(unit), id, name, title: name, status: statusOf(unit), ambulance: kind === "ambulance" };
}

/** The leg that the unit is on, then the one after it. A job begun offline has no road yet. */
function legs(unit) {
  const job = activeJob(unit);
  if (!job) return [];
  const leg = (way, from, to) => way ?? { path: [from, to].map(({ lat, lon }) => [lat, lon]), estimated: true };
  const toScene = isOnTheWayOut(job) && leg(job.way_to_scene, unit, job.scene);
  const toHospital = job.hospital && job.status !== "at_hospital" && leg(job.way_to_hospital, job.scene, job.hospital);
  const asLine = ({ path, estimated }, index) => ({ path, style: index || estimated ? "planned" : "active" });
  return [toScene, toHospital].filter(Boolean).map(asLine).filter(({ path }) => path.length);
}

function crewScene({ unit, job }) {
  const later = [...unit.jobs.filter(({ status }) => status === "queued"), ...unit.planned];
  const symbols = [
    ...later.map((visit) => sceneSymbol(visit.scene, { dimmed: true })),
    job?.hospital && { kind: "hospital", beds: "", ...spot(job.hospital), title: job.hospital.title },
    job && !isAboard(job) && sceneSymbol(job.scene, { selected: true }),
    unitSymbol(unit),
  ];
  const lines = legs(unit).map((line) => ({ ...line, selected: true }));
  const ahead = lines[0]?.path.map(([lat, lon]) => ({ lat, lon })) ?? [];
  const goal = job && (isAboard(job) ? job.hospital : job.scene);
  return { symbols: symbols.filter(Boolean), lines, places: [unit, goal, ...ahead].filter(Boolean) };
}

function postScene({ units, incidents }) {
  const symbols = [...incidents.map((each) => sceneSymbol(each)).reverse(), ...withCallSigns(units.map(unitSymbol))];
  const lines = units.flatMap((unit) => legs(unit).slice(0, 1));
  return { symbols, lines, places: [...units, ...incidents.slice(0, NEAREST_FITTED)] };
}

/** The map moves only when the work does, so that it stays where the crew has put it. */
export function showOnMap(view) {
  const { places, ...drawing } = view.unit ? crewScene(view) : postScene(view);
  scene.show(drawing);
  const subject = [view.unit?.id, view.job?.id, view.job?.status, view.job?.hospital?.id, places.length > 0].join();
  if (subject === framed) return;
  framed = subject;
  map.invalidateSize();
  // On an upright tablet or a phone, the whole padding would leave little of the map.
  if (places.length) fit(map, places, Math.min(FIT_PADDING, map.getSize().y / 7));
  else basemap.then(({ bounds }) => bounds && map.fitBounds(bounds));
}

function reframe() {
  framed = null;
  if (currentView()) showOnMap(currentView());
}

on("click", "[data-act=reframe]", reframe);
on("click", "[data-act=show]", ({ dataset }) => {
  const incident = currentView().incidents.find(({ id }) => String(id) === dataset.incident);
  if (incident) map.setView([incident.lat, incident.lon], STREET_ZOOM);
});
matchMedia("(orientation: portrait)").addEventListener("change", reframe);
scene.on("pick", ({ symbol }) => symbol?.kind === "unit" && !closures.drawing && (location.hash = `unit-${symbol.id}`));
