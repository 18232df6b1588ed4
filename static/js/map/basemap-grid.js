// Lines of latitude and longitude, for wherever there is no base map.

import { FONT } from "./basemap-style.js";

const STEPS = [30, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005];
const SIZE = 256;

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, n) => (first + n) * step);
}

function degrees(value, step, [positive, negative]) {
  const digits = Math.max(0, Math.ceil(-Math.log10(step)));
  return `${Math.abs(value).toFixed(digits)}°${value < 0 ? negative : positive}`;
}

export function gridLayer(map, colours) {
  const layer = L.gridLayer({ maxZoom: 22 });
  layer.createTile = ({ x, y, z }) => {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = SIZE * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `10px ${FONT}`;

    // Reach beyond the tile, since a label that starts in a neighbour may end in this one.
    const corner = L.point(x * SIZE, y * SIZE);
    const northWest = map.unproject(corner.subtract([SIZE / 2, SIZE / 2]), z);
    const southEast = map.unproject(corner.add([SIZE * 1.5, SIZE * 1.5]), z);
    const step = STEPS.findLast((each) => each >= (0.6 * 360) / 2 ** z) ?? STEPS[0];
    for (const lat of multiples(step, southEast.lat, northWest.lat)) {
      for (const lon of multiples(step, northWest.lng, southEast.lng)) {
        const at = map.project([lat, lon], z).subtract(corner).round();
        pen.fillStyle = colours.grid;
        pen.fillRect(at.x, 0, 1, SIZE);
        pen.fillRect(0, at.y, SIZE, 1);
        pen.fillStyle = colours.districtLabel;
        pen.fillText(`${degrees(lat, step, "NS")} ${degrees(lon, step, "EW")}`, at.x + 5, at.y - 5);
      }
    }
    return canvas;
  };
  return layer;
}
