// The tracks of the replay API, and what they put on the map at any one time.
const ON_THE_WAY = ["en_route", "transporting"];
// Later ones are drawn on top.
const KINDS = ["closure", "hospital", "patient", "incident", "unit"];

const IS_SHOWN = {
  incident: ({ status }) => status === "open",
  patient: ({ status }) => status === "waiting" || status === "assigned",
  unit: ({ retired }) => !retired,
  hospital: ({ closed }) => !closed,
  closure: ({ active }) => active,
};

/** Frames hold only what changed. Each state holds everything. */
function statesOf(frames) {
  let state = {};
  return frames.map((frame) => (state = { ...state, ...frame, at: Date.parse(frame.at) }));
}

/** The journal has where a unit set off and where it arrived. In between, it goes straight. */
function travelling(states, index, time) {
  const state = states[index];
  const next = states[index + 1];
  if (!next || !ON_THE_WAY.includes(state.status)) return state;
  const share = (time - state.at) / (next.at - state.at);
  const between = (name) => state[name] + share * (next[name] - state[name]);
  return { ...state, lat: between("lat"), lon: between("lon"), goal: [next.lat, next.lon] };
}

export class History {
  constructor({ start, end, tracks }) {
    this.start = Date.parse(start);
    this.end = Date.parse(end);
    this.tracks = tracks.map(({ kind, id, frames }) => ({ kind, id, states: statesOf(frames) }));
  }

  /** Where each incident and patient was, for the first view. */
  get scenes() {
    const calls = this.tracks.filter(({ kind }) => kind !== "closure" && kind !== "hospital");
    return calls.map(({ states }) => states.at(-1));
  }

  /** {kind: [state with its id]} */
  at(time) {
    const shown = Object.fromEntries(KINDS.map((kind) => [kind, []]));
    for (const { kind, id, states } of this.tracks) {
      const index = states.findLastIndex((state) => state.at <= time);
      if (index < 0 || !IS_SHOWN[kind](states[index])) continue;
      shown[kind].push({ ...travelling(states, index, time), id });
    }
    return shown;
  }
}
