// Lays out and paints one frame of a scene.
import { colour, spriteOf } from "./symbols.js";

const LINES = {
  active: { token: "accent", width: 3, alpha: 0.95, dash: [] },
  planned: { token: "accent", width: 2, alpha: 0.8, dash: [5, 5] },
  faint: { token: "muted", width: 1.25, alpha: 0.35, dash: [] },
};
const SAME_SPOT_PX = 6;
const GOLDEN_ANGLE = 2.39996;
// With more than this in view, symbols shrink.
const CROWD = 300;

/** Symbols on one spot fan out like seeds in a sunflower. The last, drawn on top, stays put. */
export function layOut(symbols, project, bounds) {
  const inView = symbols
    .map((symbol) => ({ symbol, point: project(symbol.lat, symbol.lon) }))
    .filter(({ point }) => bounds.contains(point));
  const scale = inView.length > CROWD ? 0.72 : 1;
  const taken = new Map();
  return inView.reverse().map(({ symbol, point }) => {
    const spot = `${Math.round(point.x / SAME_SPOT_PX)} ${Math.round(point.y / SAME_SPOT_PX)}`;
    const rank = symbol.moving ? 0 : (taken.get(spot) ?? 0);
    if (!symbol.moving) taken.set(spot, rank + 1);
    const sprite = spriteOf(symbol);
    const zoom = symbol.selected ? 1.2 : scale;
    const reach = rank && 11 * scale * Math.sqrt(rank + 2);
    const stretch = Math.sqrt(sprite.width / sprite.height);
    return {
      symbol,
      sprite,
      x: point.x + reach * stretch * Math.sin(rank * GOLDEN_ANGLE),
      y: point.y - reach * Math.cos(rank * GOLDEN_ANGLE),
      width: sprite.width * zoom,
      height: sprite.height * zoom,
    };
  }).reverse();
}

export function paintLine(pen, { path, style = "planned", selected }, project) {
  const { token, width, alpha, dash } = LINES[style];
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
  pen.roundRect(x - width / 2 - gap, y - height / 2 - gap, width + 2 * gap, height + 2 * gap, sprite.radius * 1.2 + gap);
  Object.assign(pen, { strokeStyle: colour(token), lineWidth });
  pen.stroke();
}

export function paintSymbol(pen, placed) {
  const { symbol, sprite, x, y, width, height } = placed;
  pen.globalAlpha = symbol.dimmed ? 0.45 : 1;
  if (symbol.selected) ring(pen, placed, "accent", 3);
  else if (symbol.alert) ring(pen, placed, "danger", 1.5);
  pen.drawImage(sprite.image, x - width / 2, y - height / 2, width, height);
}

export function paintNumber(pen, { symbol, x, y, width, height }) {
  const tag = spriteOf({ kind: "number", text: symbol.number });
  pen.globalAlpha = 1;
  pen.drawImage(tag.image, x + width / 2 - 7, y - height / 2 - 10, tag.width, tag.height);
}
