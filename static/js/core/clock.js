// The operation's clock. It follows the server's, whatever this device believes the time is.
const { now: renderedAt, clockSpeed, offsets } = document.body.dataset;
const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

let setting = { time: renderedAt ? Date.parse(renderedAt) : Date.now(), at: Date.now(), speed: Number(clockSpeed ?? 1) };

/** Minutes of this clock in a real minute. */
export const speed = () => setting.speed;

export function setClock({ now, clock_speed }) {
  setting = { time: Date.parse(now), at: Date.now(), speed: clock_speed };
}

/** Milliseconds since 1970, by the operation's clock. */
export function now() {
  return setting.time + (Date.now() - setting.at) * speed();
}

// The server's rules for the operation's zone, so that pages and files agree whatever this browser knows.
const rules = offsets ? JSON.parse(offsets) : [[0, 0, "UTC"]];
const ruleAt = (time) => rules.findLast(([from]) => from * 1000 <= time) ?? rules[0];

export const utcOffset = (time) => ruleAt(time)[1] * MINUTE;
export const zoneName = (time) => ruleAt(time)[2].replace(/^[+-]/, "UTC$&");

const inZone = (time) => new Date(Number(time) + utcOffset(time));

// Not through Intl, whose first use holds up a page that is opening.
export const clockTime = (time, { seconds } = {}) => inZone(time).toISOString().slice(11, seconds ? 19 : 16);
export const dayAndTime = (time) =>
  inZone(time).toLocaleString("en-GB", { timeZone: "UTC", dateStyle: "medium", timeStyle: "short" });

/** `2026-10-25T02:30` in the operation's zone. Of an hour that comes twice, the one nearer now. */
export function fromLocal(text) {
  const asIfUtc = Date.parse(`${text}Z`);
  const readings = [-DAY, DAY].map((shift) => asIfUtc - utcOffset(asIfUtc + shift));
  const real = readings.filter((time) => time + utcOffset(time) === asIfUtc);
  real.sort((one, other) => Math.abs(one - now()) - Math.abs(other - now()));
  return new Date(real[0] ?? readings[0]).toISOString();
}

/** As `duration` in app/core/wording.py. */
export function duration(minutes) {
  const whole = Math.round(Math.max(0, minutes));
  const hours = Math.floor(whole / 60);
  if (hours >= 48) return `${Math.floor(hours / 24)} d ${hours % 24} h`;
  return hours ? `${hours} h ${String(whole % 60).padStart(2, "0")}` : `${whole} min`;
}

export function shortDuration(milliseconds) {
  const seconds = Math.floor(Math.max(0, milliseconds) / 1000);
  return seconds < 60 ? `${seconds} s` : duration(seconds / 60);
}

/** Bring the counting times below `root` up to date. */
export function tick(root = document) {
  for (const node of root.querySelectorAll("time[data-since], time[data-until]")) {
    const { since, until, seconds } = node.dataset;
    const span = since ? now() - Date.parse(since) : Date.parse(until) - now();
    const text = seconds === undefined ? duration(span / MINUTE) : shortDuration(span);
    if (node.textContent !== text) node.textContent = text;
  }
}

setInterval(() => document.hidden || tick(), 1000);
