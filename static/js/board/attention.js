// Grave entries under Needs attention: a chime for each new one, and their count in the tab's title.
import { on } from "../core/dom.js";
import { allowSoundOnTaps, audioContext } from "../core/sound.js";
import { board, onPicture } from "./picture.js";

const SETTING = "board sound";
// In a disaster many can come at once, and one chime is enough for them all.
const QUIET_MS = 5000;
const REMEMBERED_MS = 30_000;
const NOTES_HZ = [880, 660, 880];
const NOTE_SECONDS = 0.18;

const plainTitle = document.title;
const button = document.getElementById("sound");
const isSoundOn = () => localStorage.getItem(SETTING) !== "off";
const graveKeys = () => board.querySelector("[data-grave]").dataset.grave.split(" ").filter(Boolean);

// When each was last listed. One that a plan drops and the next brings back is no news.
const listedAt = new Map(graveKeys().map((key) => [key, Date.now()]));
let chimedAt = -Infinity;

function chime() {
  const audio = audioContext();
  chimedAt = performance.now();
  NOTES_HZ.forEach((frequency, index) => {
    const start = audio.currentTime + index * NOTE_SECONDS;
    const note = new OscillatorNode(audio, { frequency, type: "triangle" });
    const volume = new GainNode(audio);
    volume.gain.setValueAtTime(0.4, start).exponentialRampToValueAtTime(0.01, start + NOTE_SECONDS);
    note.connect(volume).connect(audio.destination);
    note.start(start);
    note.stop(start + NOTE_SECONDS);
  });
}

function showSetting() {
  button.setAttribute("aria-pressed", isSoundOn());
}

function announce() {
  const keys = graveKeys();
  const hasNews = keys.some((key) => !listedAt.has(key));
  for (const key of keys) listedAt.set(key, Date.now());
  for (const [key, time] of listedAt) if (Date.now() - time > REMEMBERED_MS) listedAt.delete(key);
  document.title = keys.length ? `(${keys.length}) Urgent · ${plainTitle}` : plainTitle;
  if (hasNews) board.querySelector("#attention .panel-list:not(:hover)")?.scrollTo(0, 0);
  if (hasNews && isSoundOn() && performance.now() - chimedAt > QUIET_MS) chime();
}

on("click", "#sound", () => {
  localStorage.setItem(SETTING, isSoundOn() ? "off" : "on");
  showSetting();
  if (isSoundOn()) chime();
});
on("click", "#taller-attention", (toggle) => toggle.setAttribute("aria-pressed", toggle.ariaPressed === "false"));
addEventListener("storage", showSetting);
allowSoundOnTaps();
onPicture(announce);
showSetting();
announce();
