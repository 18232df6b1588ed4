// What stands at the top of the page: an emergency, the job's hazards, and an answer that is due.
import { sound } from "../core/alarm.js";
import { now, speed } from "../core/clock.js";
import { element } from "../core/dom.js";
import { connection } from "../core/live.js";
import { isTheCrew } from "./answers.js";
import { at, box, button, icon, notice } from "./parts.js";
import { awaitsAnswer, hazardsOf } from "./projection.js";

// On a good line an emergency has arrived by then.
const SENDING_MS = 2000;
const CHECK_IN_NOTICE_MS = 2 * 60_000;

let soundedFor = null;

function emergencyWords({ isUnsent, raised_at, answered_at, answered_by }) {
  if (answered_at) return [`${answered_by} answered your emergency at ${at(answered_at)}.`, "Stay on the radio."];
  if (!isUnsent) return ["Your emergency has reached the desk.", "Nobody has answered yet, so use the radio too."];
  const isSending = connection.state === "live" && now() - Date.parse(raised_at) < SENDING_MS * speed();
  if (isSending) return ["Sending your emergency…", "Use the radio too."];
  return ["Your emergency has NOT got through.", "Use the radio now. The tablet keeps trying."];
}

function emergencyBanner({ name, emergency }, hasPost) {
  const [state, advice] = emergencyWords(emergency);
  const words = box("grow", element("strong", {}, hasPost && `${name}: `, state), " ", advice);
  const tone = emergency.answered_at ? "is-answered" : "is-emergency";
  return element("div", { class: `banner ${tone}`, role: "alert" }, icon("siren"), words);
}

function hazardBanner(job) {
  const hazards = hazardsOf(job);
  const words = element("strong", { class: "grow" }, `Danger: ${hazards.join(" · ")}`);
  return hazards.length > 0 && element("div", { class: "banner is-hazard", id: "hazards" }, icon("triangle-exclamation-point"), words);
}

function prompt(text, act, label) {
  const banner = notice("warn", element("strong", {}, text));
  banner.append(button("button", { act }, label));
  return banner;
}

function checkInPrompt({ check_in_due: due }) {
  if (!due || Date.parse(due) - now() > CHECK_IN_NOTICE_MS) return null;
  if (due !== soundedFor) sound();
  soundedFor = due;
  return prompt(`The desk expects to hear from you by ${at(due)}.`, "check-in", "All is well");
}

export const emergencyBanners = ({ units, hasPost }) =>
  units.filter((each) => each.emergency).map((each) => emergencyBanner(each, hasPost));

export function banners(view) {
  const { unit, job } = view;
  const emergencies = emergencyBanners(view);
  if (!job) return emergencies;
  const question = awaitsAnswer(job) && prompt("The desk has no answer from you.", "acknowledge", "Acknowledge");
  return [...emergencies, hazardBanner(job), isTheCrew && (question || checkInPrompt(unit))];
}
