// Turns the picture's features (app/web/board/features.py) into a scene for the map.
import { duration, now, shortDuration, speed } from "../core/clock.js";
import { callSigns } from "../map/symbols.js";
import { picture } from "./picture.js";
import { selection } from "./selection.js";
import { whereabouts } from "./whereabouts.js";

const STEPS_A_DEGREE = 100_000;
const LAYERS = { patient: 0, incident: 10, hospital: 20, unit: 30 };
const TRIAGE_LAYERS = { yellow: 1, untriaged: 2, red: 2 };
const LINE_LAYERS = { faint: 0, planned: 1, active: 2 };

const SOURCES = { fix: "Fix from", reckoned: "Reckoned. Last known", reported: "Last known" };

const paths = new WeakMap();

function pathOf(steps) {
  if (!paths.has(steps)) {
    const path = [];
    for (let at = 0, lat = 0, lon = 0; at < steps.length; at += 2) {
      path.push([(lat += steps[at]) / STEPS_A_DEGREE, (lon += steps[at + 1]) / STEPS_A_DEGREE]);
    }
    paths.set(steps, path);
  }
  return paths.get(steps);
}

/** What is left of a path after `fraction` of its length. */
function remainder(path, fraction) {
  const squeeze = Math.cos((path[0][0] * Math.PI) / 180);
  const lengths = path.slice(1).map(([lat, lon], at) => Math.hypot(lat - path[at][0], (lon - path[at][1]) * squeeze));
  let left = Math.max(0, fraction) * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length) {
      const point = path[at].map((from, axis) => from + ((path[at + 1][axis] - from) * left) / length);
      return [point, ...path.slice(at + 1)];
    }
    left -= length;
  }
  return path.slice(-1);
}

export const features = () => Object.values(picture.parts).filter(Array.isArray).flat();
export const places = () => features().filter((feature) => feature.key);

const layerOf = ({ kind, severity, triage, selected, related }) =>
  LAYERS[kind] + (severity ?? TRIAGE_LAYERS[triage] ?? 0) + (selected ? 200 : related ? 100 : 0);

function howKnown(unit) {
  const { source, age, showsAge } = whereabouts(unit, now(), speed());
  const title = `${unit.title}. ${SOURCES[source]} ${shortDuration(age)} ago`;
  return { source, title, age: showsAge ? duration(age / 60_000) : undefined };
}

/** Units on their way are moved along their legs by the clock, and the road behind them goes. */
export function currentScene() {
  const related = new Set(selection.related);
  const ahead = new Map();
  const signs = callSigns(places().flatMap(({ name }) => name ?? []));
  const symbols = places().map((feature) => {
    const { key, journey } = feature;
    const selected = key === selection.key;
    const dimmed = Boolean(selection.key) && !selected && !related.has(key);
    const symbol = { ...feature, selected, dimmed, related: related.has(key), number: selection.numbers[key] };
    symbol.sign = signs.get(feature.name);
    if (feature.known_at) Object.assign(symbol, howKnown(feature));
    if (symbol.source !== "reckoned") return symbol;
    const fraction = (now() - Date.parse(journey.since)) / (journey.minutes * 60_000 || 1);
    const path = remainder(pathOf(journey.steps), fraction);
    ahead.set(key, { start: journey.steps, path });
    return { ...symbol, lat: path[0][0], lon: path[0][1], moving: path.length > 1 };
  });

  const lineOf = ({ unit, steps, style }, more) => {
    const { start, path } = ahead.get(unit) ?? {};
    const isUnderWay = style === "active" && start?.join() === steps.join();
    return { path: isUnderWay ? path : pathOf(steps), style, ...more };
  };
  const legs = features().filter(({ kind }) => kind === "leg");
  legs.sort((one, other) => LINE_LAYERS[one.style] - LINE_LAYERS[other.style]);
  const lines = [
    ...legs.map((leg) => lineOf(leg, selection.key && { style: "faint" })),
    ...selection.lines.map((leg) => lineOf(leg, { selected: true })),
  ];
  return { symbols: symbols.sort((one, other) => layerOf(one) - layerOf(other)), lines };
}
