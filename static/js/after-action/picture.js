// One moment of a history, as symbols and as words.
import { counted } from "../core/wording.js";
import { closureShape } from "../map/closure-shapes.js";
import { needMapStyles } from "../map/styles.js";
import { callSigns } from "../map/symbols.js";

const statusOf = ({ status = "free", in_service }) => (in_service ? status : "out_of_service");

const SYMBOLS = {
  hospital: ({ name, beds_free, diverting }) => ({ title: name, beds: beds_free, diverting }),
  patient: ({ tag, triage }) => ({ title: `Patient ${tag}`, triage }),
  incident: ({ title, severity }) => ({ title, severity }),
  unit: (unit, signs) => ({
    title: `${unit.name}: ${statusOf(unit).replaceAll("_", " ")}`,
    sign: signs.get(unit.name),
    status: statusOf(unit),
    ambulance: unit.kind === "ambulance",
    moving: Boolean(unit.goal),
  }),
};

export function sceneOf(moment) {
  const signs = callSigns(moment.unit.map(({ name }) => name));
  const symbols = Object.entries(SYMBOLS).flatMap(([kind, lookOf]) =>
    moment[kind].map((state) => ({ kind, lat: state.lat, lon: state.lon, ...lookOf(state, signs) })),
  );
  const underWay = moment.unit.filter(({ goal }) => goal);
  return { symbols, lines: underWay.map(({ lat, lon, goal }) => ({ path: [[lat, lon], goal] })) };
}

export function summaryOf({ incident, patient, unit, closure }) {
  const busy = unit.filter(({ status = "free" }) => status !== "free");
  const parts = [
    `${counted(incident.length, "incident")} open`,
    patient.length && counted(patient.length, "patient"),
    `${busy.length} of ${counted(unit.length, "unit")} busy`,
    ...closure.map(({ name }) => name),
  ];
  return parts.filter(Boolean).join(" · ");
}

/** Returns a function that shows just the given closures. */
export function closureLayer(map) {
  needMapStyles();
  const layer = L.layerGroup().addTo(map);
  let drawn = "";
  return (closures) => {
    const wanted = closures.map(({ id, at }) => `${id} ${at}`).join();
    if (wanted === drawn) return;
    drawn = wanted;
    layer.clearLayers();
    for (const { geometry, speed_factor } of closures) {
      closureShape(geometry, speed_factor ? "slowed" : "closed").addTo(layer);
    }
  };
}
