// How records look on a map. Each look is painted once, and copied from then on.
//
//   {kind: "incident", severity}   a square with its number
//   {kind: "patient", triage}      a disc with its letter; without triage, a plain one
//   {kind: "unit", name, status, ambulance}   a pill with its call sign
//   {kind: "hospital", beds, diverting}       a sign with the free beds
//   {kind: "number", text}         a stop's place in a route
const LETTERS = { red: "R", yellow: "Y", green: "G", black: "B", untriaged: "?" };
const STATUS_COLOURS = { free: "good", on_scene: "warn", at_hospital: "warn", out_of_service: "muted" };
const MARGIN = 2;
const FONT = "700 11px Inter, system-ui, sans-serif";

const sprites = new Map();
const colours = new Map();

export function colour(token) {
  if (!colours.has(token)) {
    colours.set(token, getComputedStyle(document.documentElement).getPropertyValue(`--${token}`));
  }
  return colours.get(token);
}

/** After a change of theme or font. */
export function forgetLooks() {
  sprites.clear();
  colours.clear();
}

/** "Heavy Rescue 12" as "HR12". */
export function callSign(name) {
  const words = name.match(/\p{L}+|\d+/gu) ?? [name];
  if (name.length <= 4 || words.length === 1) return [...name].slice(0, 4).join("");
  const number = words.findLast((word) => /\d/.test(word)) ?? "";
  const initials = words.filter((word) => !/\d/.test(word)).map((word) => [...word][0]);
  return initials.slice(0, number ? 2 : 3).join("").toUpperCase() + number.slice(-3);
}

const LOOKS = {
  incident: ({ severity }) => ({
    text: String(severity),
    height: 16 + severity,
    radius: 4,
    fill: `severity-${severity}`,
    ink: severity === 5 ? "on-dark" : "on-light",
  }),
  patient: ({ triage }) => ({
    text: LETTERS[triage] ?? "P",
    height: 16,
    fill: triage ? `triage-${triage}` : "muted",
    ink: triage ? ({ yellow: "on-light", untriaged: "triage-red" }[triage] ?? "on-dark") : "surface",
    edge: { untriaged: "triage-red", black: "line-strong" }[triage],
  }),
  unit: ({ name, status, ambulance }) => ({
    text: (ambulance ? "+" : "") + callSign(name),
    height: 18,
    padding: 6,
    fill: STATUS_COLOURS[status] ?? "accent",
    ink: "surface",
  }),
  hospital: ({ beds, diverting }) => ({
    text: `H ${diverting ? "×" : (beds ?? "?")}`,
    height: 22,
    padding: 6,
    radius: 3,
    fill: "surface",
    ink: beds === 0 || diverting ? "danger" : "ink",
    edge: beds === 0 || diverting ? "danger" : "ink",
  }),
  number: ({ text }) => ({ text, height: 15, padding: 4, fill: "ink", ink: "surface" }),
};

function paint({ text, height, padding, radius = height / 2, fill, ink, edge }) {
  const image = document.createElement("canvas");
  const pen = image.getContext("2d");
  pen.font = FONT;
  const width = padding ? Math.max(height, Math.ceil(pen.measureText(text).width) + 2 * padding) : height;
  const size = { width: width + 2 * MARGIN, height: height + 2 * MARGIN };
  const density = Math.max(2, devicePixelRatio);
  Object.assign(image, { width: size.width * density, height: size.height * density });
  pen.scale(density, density);
  pen.roundRect(MARGIN, MARGIN, width, height, radius);
  Object.assign(pen, { lineWidth: 3, strokeStyle: colour(edge ?? "surface"), fillStyle: colour(fill) });
  pen.stroke();
  pen.fill();
  Object.assign(pen, { font: FONT, textAlign: "center", fillStyle: colour(ink) });
  pen.fillText(text, size.width / 2, size.height / 2 + 4);
  return { image, radius: radius + MARGIN, ...size };
}

/** {image, width, height, radius} */
export function spriteOf(symbol) {
  const look = LOOKS[symbol.kind](symbol);
  const key = Object.values(look).join();
  if (!sprites.has(key)) sprites.set(key, paint(look));
  return sprites.get(key);
}
