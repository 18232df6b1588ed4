// Lays out and paints one frame of a scene.
import { colour, spriteOf } from "./symbols.js";

const LINES = {
  active: { token: "accent", width: 3, alpha: 0.95, dash: [] },
  planned: { token: "accent", width: 2, alpha: 0.8, dash: [5, 5] },
  faint: { token: "route-later", width: 1.5, alpha: 1, dash: [] },
};
const CLAIMS = { hospital: 3, incident: 2, unit: 1, patient: 0, number: 0 };
const SAME_SPOT_PX = 6;
const GOLDEN_ANGLE = 2.39996;
// With more than this in view, symbols shrink, and the less urgent most.
const CROWD = 300;
const SIZES_IN_A_CROWD = { hospital: 1, unit: 0.66, 5: 0.66, 4: 0.52, red: 0.72, untriaged: 0.72 };
const SMALLEST = 0.42;

/** For each symbol, how many others have the better claim to its spot. */
function ranks(placed) {
  const taken = new Map();
  const byClaim = [...placed].reverse().sort((one, other) => CLAIMS[other.symbol.kind] - CLAIMS[one.symbol.kind]);
  return new Map(
    byClaim.map((each) => {
      const { point, symbol } = each;
      const spot = [Math.round(point.x / SAME_SPOT_PX), Math.round(point.y / SAME_SPOT_PX), !symbol.moving].join();
      taken.set(spot, (taken.get(spot) ?? -1) + 1);
      return [each, taken.get(spot)];
    }),
  );
}

/** Symbols on one spot fan out like the seeds of a sunflower. */
export function layOut(symbols, project, bounds) {
  const inView = symbols
    .map((symbol) => ({ symbol, point: project(symbol.lat, symbol.lon) }))
    .filter(({ point }) => bounds.contains(point));
  const scale = isCrowd(inView) ? 0.6 : 1;
  const rankOf = ranks(inView);
  return inView.map((each) => {
    const { symbol, point } = each;
    const isSmall = scale < 1 && !symbol.related;
    const crowded = SIZES_IN_A_CROWD[symbol.severity ?? symbol.triage ?? symbol.kind] ?? SMALLEST;
    const sprite = spriteOf(symbol, symbol.selected ? 1.2 : isSmall ? crowded : 1);
    const rank = rankOf.get(each);
    const reach = rank && 11 * scale * Math.sqrt(rank + 2.5);
    const angle = (rank - 1) * GOLDEN_ANGLE;
    return {
      symbol,
      sprite,
      isSmall,
      x: point.x + reach * Math.sin(angle) * (sprite.width / sprite.height),
      y: point.y - reach * Math.cos(angle),
      width: sprite.width,
      height: sprite.height,
    };
  });
}

export const isCrowd = (inView) => inView.length > CROWD;

export function paintLine(pen, { path, style = "planned", selected }, project, isThin) {
  const { token, alpha, dash } = LINES[style];
  const width = isThin && !selected ? 1 : LINES[style].width;
  pen.beginPath();
  for (const [lat, lon] of path) {
    const { x, y } = project(lat, lon);
    pen.lineTo(x, y);
  }
  if (selected) {
    Object.assign(pen, { strokeStyle: colour("surface"), lineWidth: width + 4, globalAlpha: 0.9 });
    pen.stroke();
  }
  pen.strokeStyle = colour(token);
  Object.assign(pen, { lineWidth: width + Boolean(selected), globalAlpha: selected ? 1 : alpha });
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

function ring(pen, { x, y, width, height, sprite }, token, lineWidth) {
  const gap = lineWidth / 2;
  pen.beginPath();
  pen.roundRect(x - width / 2 - gap, y - height / 2 - gap, width + 2 * gap, height + 2 * gap, sprite.radius + gap);
  Object.assign(pen, { strokeStyle: colour(token), lineWidth });
  pen.stroke();
}

/** Pixel for pixel, which is both sharper and many times faster than scaling. */
function stamp(pen, { image }, left, top) {
  const snap = (value) => Math.round(value * devicePixelRatio) / devicePixelRatio;
  pen.drawImage(image, snap(left), snap(top), image.width / devicePixelRatio, image.height / devicePixelRatio);
}

export function paintSymbol(pen, placed) {
  const { symbol, sprite, x, y, width, height } = placed;
  pen.globalAlpha = symbol.dimmed ? 0.42 : 1;
  if (symbol.selected) ring(pen, placed, "accent", 3);
  else if (symbol.alert) ring(pen, placed, "danger", 1.5);
  stamp(pen, sprite, x - width / 2, y - height / 2);
  if (!symbol.age || placed.isSmall) return;
  const tag = spriteOf({ kind: "age", text: symbol.age });
  stamp(pen, tag, x - tag.width / 2, y + height / 2 - 2);
}

export function paintNumber(pen, { symbol, x, y, width, height }) {
  const tag = spriteOf({ kind: "number", text: symbol.number });
  pen.globalAlpha = 1;
  stamp(pen, tag, x + width / 2 - 7, y - height / 2 - 10);
}
