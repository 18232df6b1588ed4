// Reports the tablet's position while the page is open, with a switch that says so.
// A fix is never queued: by the time that it could be sent, there is a newer one.
import { api } from "../core/api.js";
import { setText } from "../core/dom.js";
import { isSignedOut } from "./session.js";
import * as store from "./store.js";

const EVERY_MS = 5000;
// A device that stands may report nothing, and must then be asked.
const ASK_AFTER_MS = 15_000;
const OPTIONS = { enableHighAccuracy: true, maximumAge: 0, timeout: 30_000 };
const LABELS = {
  off: "Share position",
  denied: "Location is blocked in the browser",
  searching: "Looking for GPS…",
  sharing: "Sharing position",
  unsent: "Position is not getting through",
  inaccurate: "GPS is too weak",
  ignored: "Position was not believed",
};

const control = document.getElementById("sharing");
// Only a crew's own tablet is where its unit is. A command post's and a dispatcher's have none.
const unitId = control.dataset.unit;
let watch = null;
let timer = null;
let unsent = null;
let heardAt = 0;
let askedAt = 0;
let isSending = false;

function show(state) {
  control.dataset.state = state;
  control.setAttribute("aria-checked", String(watch !== null));
  setText(control.querySelector("span"), LABELS[state]);
}

function take({ coords }) {
  const isFirst = !heardAt;
  unsent = { lat: coords.latitude, lon: coords.longitude, accuracy_m: coords.accuracy };
  heardAt = Date.now();
  if (isFirst) report();
}

function fail(error) {
  if (error.code === error.PERMISSION_DENIED) stop("denied");
  else if (watch !== null) show("searching");
}

async function send(fix) {
  try {
    const { verdict } = await api("PUT", `units/${unitId}/position`, fix, { patience: 2 * EVERY_MS });
    // "old" means that the unit's tracker has just sent a newer one.
    return { taken: "sharing", old: "sharing", inaccurate: "inaccurate" }[verdict] ?? "ignored";
  } catch {
    return "unsent";
  }
}

async function report() {
  if (isSignedOut) return stop("off");
  if (watch === null || isSending) return;
  if (Date.now() - Math.max(heardAt, askedAt) > ASK_AFTER_MS) {
    askedAt = Date.now();
    navigator.geolocation.getCurrentPosition(take, fail, OPTIONS);
  }
  // The server takes it as of now, so it must not be one from before the tablet slept.
  const fix = Date.now() - heardAt < 2 * EVERY_MS && unsent;
  unsent = null;
  if (!fix) return;
  isSending = true;
  const state = await send(fix);
  isSending = false;
  if (watch !== null) show(state);
}

function start() {
  if (watch !== null) return;
  [heardAt, askedAt] = [0, Date.now()];
  watch = navigator.geolocation.watchPosition(take, fail, OPTIONS);
  timer = setInterval(report, EVERY_MS);
  show("searching");
}

function stop(state) {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  clearInterval(timer);
  watch = null;
  show(state);
}

/** Without the crew's own choice, it is on if the browser already allows it. */
async function isWanted() {
  const permission = await navigator.permissions?.query({ name: "geolocation" }).catch(() => null);
  return store.load("sharing") ?? permission?.state === "granted";
}

control.addEventListener("click", () => {
  store.save("sharing", watch === null);
  if (watch === null) start();
  else stop("off");
});

if (unitId && isSecureContext && navigator.geolocation) {
  control.hidden = false;
  show("off");
  isWanted().then((wanted) => wanted && start());
}
