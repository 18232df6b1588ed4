// The board's map: what it shows, where it looks, and what a click on it does.
import { operationSlug } from "../core/api.js";
import { speed } from "../core/clock.js";
import { element } from "../core/dom.js";
import { connection } from "../core/live.js";
import { fit, mountMap } from "../map/map.js";
import { currentScene, places } from "./features.js";
import { board, onPicture, picture } from "./picture.js";
import { select, selection } from "./selection.js";
import { closeSheet, openSheet } from "./sheets.js";

const FRAME_MS = 250;
const MARGIN_PX = 50;
const VIEW_KEY = `view ${operationSlug}`;

export const { map, scene, basemap } = mountMap();
/** Each says whether some tool has the use of the map's clicks. */
export const clickClaims = [];

const locationBox = () => openSheet()?.querySelector("location-box");
let lent = null;
let isMoving = false;
let isFitted = false;

function draw() {
  const content = currentScene();
  isMoving = content.symbols.some((symbol) => symbol.moving);
  scene.show(content);
}

export async function fitAll() {
  if (places().length) return fit(map, places());
  const { bounds } = await basemap;
  if (bounds) map.fitBounds(bounds, { animate: false });
}

/** Once: to where this tab last looked, or else to the first records that there are. */
function lookAtStart() {
  if (isFitted) return;
  const view = JSON.parse(sessionStorage.getItem(VIEW_KEY));
  isFitted = Boolean(view) || places().length > 0;
  if (view) map.setView(view.center, view.zoom, { animate: false });
  else if (isFitted || map.getZoom() <= 2) fitAll();
}

/** Pans only as far as it takes to bring the selection out from under the sheet or the edge. */
function reveal() {
  const symbol = scene.symbols?.find(({ key }) => key === selection.key);
  const [frame, sheet] = [map.getContainer(), openSheet()].map((node) => node.getBoundingClientRect());
  const covered = sheet.top < frame.bottom ? Math.max(0, sheet.right - frame.left) : 0;
  map.panInside(symbol ? [symbol.lat, symbol.lon] : selection.place, {
    paddingTopLeft: [covered + MARGIN_PX, MARGIN_PX],
    paddingBottomRight: [MARGIN_PX, MARGIN_PX],
  });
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
scene.on("pick", pick);
onPicture(() => (lookAtStart(), draw()));
if (Object.keys(picture.parts).length) lookAtStart(), draw();
document.addEventListener("board:sheet", lendMap);
document.addEventListener("board:selection", ({ detail }) => (draw(), detail.isNew && reveal()));
// Without the server, units stay where they were last thought to be.
setInterval(() => isMoving && speed && connection.state === "live" && !document.hidden && draw(), FRAME_MS);
