// The timeline's scale and its line for now. The server places the bars, in percentages.
import { now, utcOffset } from "../core/clock.js";
import { on } from "../core/dom.js";

const HOUR_MS = 3_600_000;
const HOUR_WIDTHS = [90, 140, 210, 300, 440, 640, 960];
const timeline = document.getElementById("timeline");

// About three hours in view.
let zoom = Math.max(0, HOUR_WIDTHS.findLastIndex((width) => width * 3.5 < timeline.offsetWidth));

function arrange() {
  const lanes = timeline.querySelector(".lanes");
  if (!lanes) return;
  const start = Date.parse(lanes.dataset.start);
  const width = HOUR_WIDTHS[zoom];
  const properties = {
    "--hour": `${width}px`,
    "--hours": lanes.dataset.hours,
    "--first-hour": 1 - ((start + utcOffset(start)) % HOUR_MS) / HOUR_MS,
  };
  for (const [name, value] of Object.entries(properties)) timeline.style.setProperty(name, value);
  timeline.dataset.ticks = width >= 300 ? "quarter" : width >= 140 ? "half" : "hour";
  moveNowLine();
}

function moveNowLine() {
  const lanes = timeline.querySelector(".lanes");
  const hours = lanes && Math.min((now() - Date.parse(lanes.dataset.start)) / HOUR_MS, lanes.dataset.hours);
  lanes?.querySelector(".now-line").style.setProperty("--now", hours.toFixed(3));
}

export function toggleHeight() {
  const button = timeline.querySelector("[data-enlarge]");
  button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") === "false");
}

on("click", "[data-stretch]", ({ dataset }) => {
  zoom = Math.max(0, Math.min(HOUR_WIDTHS.length - 1, zoom + Number(dataset.stretch)));
  arrange();
});
on("click", "[data-enlarge]", toggleHeight);
timeline.addEventListener("morphed", arrange);
setInterval(moveNowLine, 1000);
arrange();
