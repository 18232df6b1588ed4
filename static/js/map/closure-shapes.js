// How closures look. The colours are in map-tools.css, which is why these are always SVG.

const renderer = L.svg({ padding: 0.5 });

/** `tone` is closed, slowed or draft. */
export function closureShape(geometry, tone) {
  const isArea = geometry.type.endsWith("Polygon");
  const stroke = (className, weight) =>
    L.geoJSON(geometry, {
      renderer,
      interactive: false,
      style: { className: `closure-shape ${tone} ${className}`, weight, lineCap: "butt" },
    });
  return L.layerGroup(isArea ? [stroke("area", 2)] : [stroke("line", 8), stroke("stripes", 4)]);
}

export function cornerAt(position) {
  const className = "closure-shape draft corner";
  return L.circleMarker(position, { renderer, className, radius: 5, interactive: false });
}

/** Where a closure's sign goes: the middle of its first line or area. */
export function middleOf({ type, coordinates }) {
  const first = type.startsWith("Multi") ? coordinates[0] : coordinates;
  const isArea = type.endsWith("Polygon");
  const points = L.GeoJSON.coordsToLatLngs(isArea ? first[0] : first);
  return (isArea ? L.PolyUtil.polygonCenter : L.LineUtil.polylineCenter)(points, L.CRS.EPSG3857);
}
