// How records look on a map. Each look is painted once, and copied from then on.
//
//   {kind: "incident", severity}   a square with its number
//   {kind: "patient", triage}      a disc with its letter; without triage, a plain one
//   {kind: "unit", name, status, ambulance, source}   a pill with its call sign: hollow if the
//                                  source is "reckoned", and with a dot if it is "fix"
//   {kind: "age", text}            how old a fix is
//   {kind: "hospital", beds, diverting}       a sign with the free beds
//   {kind: "number", text}         a stop's place in a route
const LETTERS = { red: "R", yellow: "Y", green: "G", black: "B", untriaged: "?" };
const STATUS_COLOURS = { free: "good", on_scene: "ink", at_hospital: "ink", out_of_service: "muted" };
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

/** "Heavy Rescue 12" as "HR12", or with `letters` = 2 as "HeR12". */
export function callSign(name, letters = 1) {
  const words = name.match(/\p{L}+|\d+/gu) ?? [name];
  if (name.length <= 4 || words.length === 1) return [...name].slice(0, 4).join("");
  const number = words.findLast((word) => /\d/.test(word)) ?? "";
  const [first = [], ...rest] = words.filter((word) => !/\d/.test(word)).map((word) => [...word]);
  const initials = rest.slice(0, number ? 1 : 2).map(([initial]) => initial.toUpperCase());
  return [first[0]?.toUpperCase(), ...first.slice(1, letters), ...initials, number.slice(-3)].join("");
}

/** By name, with more letters where "Engine 1" and "Excavator 1" would look the same. */
export function callSigns(names) {
  const signs = new Map(names.map((name) => [name, callSign(name)]));
  for (const letters of [2, 3]) {
    const counts = new Map();
    for (const sign of signs.values()) counts.set(sign, (counts.get(sign) ?? 0) + 1);
    for (const [name, sign] of signs) if (counts.get(sign) > 1) signs.set(name, callSign(name, letters));
  }
  return signs;
}

/** The same symbols, with each unit's sign told apart from the others'. */
export function withCallSigns(symbols) {
  const signs = callSigns(symbols.filter(({ kind }) => kind === "unit").map(({ name }) => name));
  return symbols.map((symbol) => (symbol.kind === "unit" ? { ...symbol, sign: signs.get(symbol.name) } : symbol));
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
  unit: ({ name, sign = callSign(name), status, ambulance, source }) => {
    const tone = STATUS_COLOURS[status] ?? "accent";
    return {
      text: (source === "fix" ? "• " : "") + (ambulance ? "+" : "") + sign,
      height: 18,
      padding: 6,
      ...(source === "reckoned" ? { fill: "surface", ink: tone, edge: tone } : { fill: tone, ink: "surface" }),
    };
  },
  age: ({ text }) => ({ text, height: 13, padding: 3, radius: 3, fill: "surface", ink: "warn" }),
  hospital: ({ beds, diverting }) => ({
    text: `H ${diverting ? "×" : (beds ?? "?")}`,
    height: 22,
    padding: 6,
    radius: 3,
    fill: "surface",
    ink: beds === 0 || diverting ? "danger" : "ink",
    edge: beds === 0 || diverting ? "danger" : "ink",
  }),
  number: ({ text }) => ({ text, height: 15, padding: 4, fill: "accent", ink: "on-accent" }),
};

function paint({ text, height, padding, radius = height / 2, fill, ink, edge }, zoom) {
  const image = document.createElement("canvas");
  const pen = image.getContext("2d");
  pen.font = FONT;
  const width = padding ? Math.max(height, Math.ceil(pen.measureText(text).width) + 2 * padding) : height;
  const size = { width: width + 2 * MARGIN, height: height + 2 * MARGIN };
  const density = zoom * devicePixelRatio;
  Object.assign(image, { width: Math.ceil(size.width * density), height: Math.ceil(size.height * density) });
  pen.scale(density, density);
  pen.roundRect(MARGIN, MARGIN, width, height, radius);
  Object.assign(pen, { lineWidth: 3, strokeStyle: colour(edge ?? "surface"), fillStyle: colour(fill) });
  pen.stroke();
  pen.fill();
  Object.assign(pen, { font: FONT, textAlign: "center", fillStyle: colour(ink) });
  pen.fillText(text, size.width / 2, size.height / 2 + 4);
  return { image, radius: (radius + MARGIN) * zoom, width: size.width * zoom, height: size.height * zoom };
}

/** {image, width, height, radius}. The image is in the screen's own pixels. */
export function spriteOf(symbol, zoom = 1) {
  const look = LOOKS[symbol.kind](symbol);
  const key = [Object.values(look), zoom, devicePixelRatio].join();
  if (!sprites.has(key)) sprites.set(key, paint(look, zoom));
  return sprites.get(key);
}
