// The slider and the button that replay the map.
import { api } from "../core/api.js";
import { clockTime, dayAndTime } from "../core/clock.js";
import { setText } from "../core/dom.js";
import { fit, mountMap } from "../map/map.js";
import { History } from "./history.js";
import { closureLayer, sceneOf, summaryOf } from "./picture.js";

const STEPS = 500;
const PLAY_MS = 60_000;
const DAY_MS = 86_400_000;

const [button, slider, clock, summary] = ["play", "time", "clock", "summary"].map((part) =>
  document.getElementById(`replay-${part}`),
);
const { map, scene } = mountMap("map");
const showClosures = closureLayer(map);

let history;
let frame = null;

/** `share` runs from 0 at the start to 1 at the end. */
function show(share) {
  const span = history.end - history.start;
  const time = history.start + share * span;
  const moment = history.at(time);
  scene.show(sceneOf(moment));
  showClosures(moment.closure);
  slider.value = share * STEPS;
  setText(clock, span > DAY_MS ? dayAndTime(time) : clockTime(time));
  setText(summary, summaryOf(moment));
  slider.setAttribute("aria-valuetext", `${clock.textContent}: ${summary.textContent}`);
}

function label() {
  const state = frame === null ? "stopped" : "playing";
  for (const part of button.children) part.hidden = part.dataset.when !== state;
}

function stop() {
  cancelAnimationFrame(frame);
  frame = null;
  label();
}

function play() {
  const startedAt = performance.now() - ((slider.value / STEPS) % 1) * PLAY_MS;
  const advance = () => {
    const share = Math.min(1, (performance.now() - startedAt) / PLAY_MS);
    show(share);
    if (share < 1) frame = requestAnimationFrame(advance);
    else stop();
  };
  advance();
  label();
}

/** The first look is at the worst moment, since both ends of an operation are empty. */
function busiestShare() {
  const shares = Array.from({ length: 51 }, (_, step) => step / 50);
  const open = shares.map((share) => history.at(history.start + share * (history.end - history.start)).incident.length);
  return shares[open.lastIndexOf(Math.max(...open))];
}

try {
  history = new History(await api("GET", "after-action/replay", undefined, { patience: 120_000 }));
  Object.assign(slider, { max: STEPS, disabled: false });
  button.disabled = false;
  fit(map, history.scenes, 24);
  show(busiestShare());
} catch (error) {
  if (error.status === undefined) throw error;
  setText(summary, `The replay could not be read. ${error.message}`);
}

button.addEventListener("click", () => (frame === null ? play() : stop()));
slider.addEventListener("input", () => {
  stop();
  show(slider.value / STEPS);
});
