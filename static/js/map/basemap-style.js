// How vector tiles are drawn. Layers and kinds are those of Protomaps' base maps.

const { CenteredTextSymbolizer, LineLabelSymbolizer, LineSymbolizer, PolygonSymbolizer, exp } =
  window.protomapsL;
const { Line, Point, Polygon } = window.protomapsL.GeomType;

export const FONT = "Inter, system-ui, sans-serif";

const GROUND = {
  town: ["residential", "commercial"],
  field: ["farmland", "orchard", "vineyard", "beach"],
  meadow: ["meadow", "grass", "grassland", "scrub", "wetland", "allotments"],
  works: ["industrial", "railway", "aerodrome"],
  wood: ["forest", "wood"],
  campus: ["school", "university", "college"],
  hospital: ["hospital"],
  park: ["park", "garden", "pitch", "playground", "cemetery", "recreation_ground", "golf_course"],
};

const kindIn = (...kinds) => (zoom, feature) => kinds.includes(feature.props.kind);
const both = (one, other) => (zoom, feature) => one(zoom, feature) && other(zoom, feature);
const is = (type) => (zoom, feature) => feature.geomType === type;
const detailIn = (...details) => (zoom, feature) => details.includes(feature.props.kind_detail);
const not = (test) => (zoom, feature) => !test(zoom, feature);
const inTunnel = (zoom, feature) => Boolean(feature.props.is_tunnel);
const onBridge = (zoom, feature) => Boolean(feature.props.is_bridge);
const widths = (...stops) => exp(1.5, stops);

// Each class of road, least important first: its filter, its width by zoom and its colour.
const ROADS = [
  [both(kindIn("minor_road"), detailIn("service")), widths([14, 0.5], [16, 2], [19, 12]), "street"],
  [
    both(kindIn("minor_road"), not(detailIn("service"))),
    widths([12, 0.5], [14, 1.8], [16, 6], [19, 28]),
    "street",
  ],
  [
    both(kindIn("major_road"), detailIn("tertiary")),
    widths([11, 0.8], [14, 3], [16, 8], [19, 34]),
    "main",
  ],
  [
    both(kindIn("major_road"), not(detailIn("tertiary"))),
    widths([7, 0.5], [11, 1.6], [14, 4.4], [16, 10], [19, 40]),
    "main",
  ],
  [kindIn("highway"), widths([5, 0.6], [11, 2.2], [14, 4.6], [16, 10], [19, 40]), "motorway"],
];

const area = (dataLayer, filter, style) => ({
  dataLayer,
  filter: both(is(Polygon), filter),
  symbolizer: new PolygonSymbolizer(style),
});
const line = (dataLayer, filter, style, minzoom = 0) => ({
  dataLayer,
  minzoom,
  filter: both(is(Line), filter),
  symbolizer: new LineSymbolizer({ lineJoin: "round", ...style }),
});
const any = () => true;

function roadRules(colours, level, { edge, opacity = 1, lineCap = "round" }) {
  const edges = ROADS.map(([filter, width, colour]) =>
    line("roads", both(level, filter), {
      color: edge ?? (colour === "street" ? colours.streetEdge : colours.mainEdge),
      width: (zoom) => width(zoom) && width(zoom) + (zoom < 14 ? 0.9 : 1.4) * (edge ? 1.5 : 1),
      opacity,
    }),
  );
  const surfaces = ROADS.map(([filter, width, colour]) =>
    line("roads", both(level, filter), { color: colours[colour], width, opacity, lineCap }),
  );
  return [...edges, ...surfaces];
}

export function paintRules(colours) {
  const rails = both(kindIn("rail"), not(inTunnel));
  return [
    ...Object.entries(GROUND).map(([colour, kinds]) =>
      area("landuse", kindIn(...kinds), { fill: colours[colour] }),
    ),
    area("water", any, { fill: colours.water }),
    line("water", kindIn("river", "canal"), {
      color: colours.water,
      width: widths([9, 1], [18, 14]),
    }),
    line("water", kindIn("stream"), { color: colours.water, width: widths([13, 1], [18, 5]) }),
    ...roadRules(colours, inTunnel, { opacity: 0.45, lineCap: "butt" }),
    area("buildings", any, {
      fill: colours.building,
      stroke: colours.buildingEdge,
      width: (zoom) => (zoom >= 17 ? 0.8 : 0),
      opacity: (zoom) => (zoom < 15 ? 0.7 : 1),
    }),
    line("roads", kindIn("path"), { color: colours.path, width: 0.9, dash: [3, 2.5] }, 14),
    line("roads", rails, { color: colours.rail, width: widths([10, 0.6], [18, 2.5]) }),
    ...roadRules(colours, both(not(inTunnel), not(onBridge)), {}),
    ...roadRules(colours, onBridge, { edge: colours.bridgeEdge }),
  ];
}

/** `magnified` is how much the tiles are stretched; the text makes up for it. */
export function labelRules(colours, magnified) {
  const centred = (dataLayer, filter, minzoom, style, maxzoom = 22) => ({
    dataLayer,
    minzoom,
    maxzoom,
    filter: both(is(Point), filter),
    symbolizer: new CenteredTextSymbolizer({
      stroke: colours.halo,
      width: 1.5,
      lineHeight: 1.35,
      ...style,
    }),
  });
  const along = (dataLayer, filter, minzoom, style) => ({
    dataLayer,
    minzoom,
    filter: both(is(Line), filter),
    symbolizer: new LineLabelSymbolizer({
      fill: colours.label,
      stroke: colours.halo,
      width: 2.5,
      position: 2,
      offset: 1,
      repeatDistance: 420,
      ...style,
    }),
  });
  const font = (style, size) => `${style} ${size / magnified}px ${FONT}`;
  const isTown = both(kindIn("locality"), detailIn("city", "town"));
  const greens = kindIn("park", "forest", "wood");
  const water = { font: font("italic 400", 12), fill: colours.waterLabel };
  return [
    centred("places", isTown, 0, { font: font(600, 16), fill: colours.placeLabel }, 13),
    centred("places", kindIn("locality"), 9, { font: font(600, 13), fill: colours.placeLabel }, 15),
    centred("places", kindIn("neighbourhood", "macrohood"), 13, {
      font: font(600, 10.5),
      fill: colours.districtLabel,
      textTransform: "uppercase",
      letterSpacing: 1.2,
    }, 16),
    along("water", any, 13, { ...water, width: 0, repeatDistance: 700 }),
    along("roads", kindIn("highway", "major_road"), 14, { font: font(500, 11) }),
    centred("pois", kindIn("peak"), 13, { font: font("italic 400", 11), fill: colours.label }),
    centred("pois", kindIn("water"), 13, water),
    centred("pois", greens, 15, { font: font("italic 400", 11), fill: colours.greenLabel }),
    along("roads", kindIn("minor_road"), 16, { font: font(400, 11) }),
    centred("pois", any, 16, { font: font(500, 10.5), fill: colours.districtLabel }),
    centred("buildings", kindIn("address"), 18, {
      labelProps: ["addr_housenumber"],
      font: font(400, 10),
      fill: colours.districtLabel,
      width: 0,
    }),
  ];
}

/** For an archive with layers of its own: plain shapes, and water where a layer says so. */
export function plainRules(colours, layers) {
  const fill = (layer) => (/water|ocean/.test(layer) ? colours.water : colours.building);
  const stroke = (layer) => (/water/.test(layer) ? colours.water : colours.mainEdge);
  return [
    ...layers.map((layer) => area(layer, any, { fill: fill(layer), opacity: 0.6 })),
    ...layers.map((layer) => line(layer, any, { color: stroke(layer), width: 1.2 })),
  ];
}
