// The board's map: what it shows, where it looks, and what a click on it does.
import { operationSlug } from "../core/api.js";
import { speed } from "../core/clock.js";
import { element, on } from "../core/dom.js";
import { connection } from "../core/live.js";
import { toast } from "../core/overlays.js";
import { fit, mountMap } from "../map/map.js";
import { currentScene, places } from "./features.js";
import { board, dispatches, onPicture, picture } from "./picture.js";
import { select, selection } from "./selection.js";
import { closeSheet, openSheet } from "./sheets.js";

// In real time a unit moves about a pixel a second. In a fast exercise it needs more frames.
const FRAME_MS = 1000;
const FAST_FRAME_MS = 200;
const MARGIN_PX = 50;
const REGION_ZOOM = 6;
const TOWN_ZOOM = 14;
const VIEW_KEY = `view ${operationSlug}`;

export const { map, scene, basemap } = mountMap();
/** Each says whether some tool has the use of the map's clicks. */
export const clickClaims = [];

const locationBox = () => openSheet()?.querySelector("location-box");
let knownMap = basemap;
let lent = null;
let isMoving = false;
let isFitted = false;
let isMovedByHand = false;

function draw() {
  const content = currentScene();
  isMoving = content.symbols.some((symbol) => symbol.moving);
  scene.show(content);
  document.getElementById("map-hint").hidden = content.symbols.length > 0 || map.getZoom() >= REGION_ZOOM;
}

export async function fitAll() {
  if (places().length) return fit(map, places());
  const { bounds } = await knownMap;
  if (!bounds) return;
  map.fitBounds(bounds, { animate: false });
  draw();
}

/** Nobody sits at a wall display, so until somebody moves its map, the map looks after itself. */
function keepAllInView() {
  if (dispatches || isMovedByHand) return;
  const view = map.getBounds();
  if (places().some(({ lat, lon }) => !view.contains([lat, lon]))) fitAll();
}

/** Once: to where this tab last looked, or else to the first records that there are. */
function lookAtStart() {
  if (isFitted) return keepAllInView();
  const view = JSON.parse(sessionStorage.getItem(VIEW_KEY));
  isFitted = Boolean(view) || places().length > 0;
  if (view) map.setView(view.center, view.zoom, { animate: false });
  // The first unit of an operation says where it is, but nothing of its size.
  else if (places().length === 1) map.setView(places()[0], TOWN_ZOOM, { animate: false });
  else if (isFitted || map.getZoom() <= 2) fitAll();
}

/** Pans only as far as it takes to get places out from under the sheet. The last counts most. */
function reveal(...wanted) {
  if (map.getZoom() < REGION_ZOOM) map.setView(wanted.at(-1), TOWN_ZOOM, { animate: false });
  const [frame, sheet] = [map.getContainer(), openSheet()].map((node) => node.getBoundingClientRect());
  const covered = sheet.top < frame.bottom - 1 ? Math.max(0, sheet.right - frame.left) : 0;
  const beyond = (value, low, high) => value - Math.max(low + MARGIN_PX, Math.min(high - MARGIN_PX, value));
  const shift = L.point(0, 0);
  for (const { x, y } of wanted.map((place) => map.latLngToContainerPoint(place))) {
    shift.x += beyond(x - shift.x, covered, frame.width);
    shift.y += beyond(y - shift.y, 0, frame.height);
  }
  map.panBy(shift);
}

function showSelection({ detail: { isNew } }) {
  draw();
  if (!isNew) return;
  const inView = map.getBounds();
  const related = scene.symbols.filter((each) => each.related && inView.contains(L.latLng(each)));
  reveal(...related, scene.symbols.find((each) => each.selected) ?? selection.place);
}

function pick({ symbol, latlng }) {
  if (clickClaims.some((isClaimed) => isClaimed())) return;
  const { lat, lon } = symbol ?? { lat: latlng.lat, lon: latlng.lng };
  if (locationBox()) locationBox().setPoint({ lat, lon });
  else if (symbol) select(symbol.key);
  else if (selection.tab === "overview") closeSheet();
}

/** A form's pin is on the map only while the form is in view. */
function lendMap() {
  if (lent) lent.map = null;
  lent = locationBox();
  if (lent) lent.map = map;
  board.classList.toggle("is-picking", Boolean(lent));
}

/** Without the server, units stay where they were last thought to be. */
function animate() {
  if (isMoving && speed() && connection.state === "live" && !document.hidden) draw();
  setTimeout(animate, speed() > 1 ? FAST_FRAME_MS : FRAME_MS);
}

function addFitButton() {
  const control = L.control({ position: "bottomright" });
  const button = element("button", { type: "button", class: "button small", title: "Show everything (F)" }, "Fit all");
  L.DomEvent.disableClickPropagation(button).on(button, "click", fitAll);
  control.onAdd = () => button;
  control.addTo(map);
}

addFitButton();
map.zoomControl.setPosition("bottomright");
map.on("moveend", () => {
  const view = { center: map.getCenter(), zoom: map.getZoom() };
  if (isFitted) sessionStorage.setItem(VIEW_KEY, JSON.stringify(view));
});
for (const type of ["pointerdown", "wheel", "keydown"]) {
  board.addEventListener(type, () => (isMovedByHand = true), { capture: true, passive: true });
}
map.on("basemap", (imported) => {
  knownMap = imported;
  if (!places().length && map.getZoom() < REGION_ZOOM) fitAll();
});
// The page's policy names the tile server that was set when the page was loaded.
document.addEventListener("securitypolicyviolation", ({ effectiveDirective }) => {
  const reload = { label: "Reload", run: () => location.reload() };
  if (effectiveDirective === "img-src") toast("The map has changed, and shows after a reload", { action: reload });
}, { once: true });
scene.on("pick", pick);
onPicture(() => (lookAtStart(), draw()));
if (Object.keys(picture.parts).length) lookAtStart(), draw();
document.addEventListener("board:sheet", lendMap);
document.addEventListener("board:selection", showSelection);
on("locate", ".sheet:not([hidden])", (_, { detail: point }) => point && reveal(point));
animate();
