// The dialogs that report an incident, a position or a message, and what all of them share.
import { on } from "../core/dom.js";
import { clearErrors, showErrors } from "../core/errors.js";
import { readForm } from "../core/fields.js";
import { openDialog, toast } from "../core/overlays.js";
import "../map/location-box.js";
import { mapCentre } from "./map.js";
import { report } from "./outbox.js";
import { placeInWords } from "./parts.js";
import { safetyOfReports, whenWritten } from "./store.js";
import { currentView } from "./view.js";

const GPS = { enableHighAccuracy: true, timeout: 20_000, maximumAge: 10_000 };

/** Null clears it. */
export function locate(inside, place) {
  const box = inside.closest("dialog").querySelector("location-box");
  box?.setPoint(place ? { lat: place.lat, lon: place.lon } : null, { pan: true });
}

export async function saySaved(what = "") {
  await whenWritten();
  if (safetyOfReports() !== "fragile") toast(`${what} Saved. The tablet sends it by itself.`.trim());
}

/** `send(values, view, form)` queues its reports, or returns [field, message] to object. */
export function onReport(id, send) {
  on("submit", `#${id} form`, (form, event) => {
    event.preventDefault();
    if (!form.closest("dialog").open) return;
    const [field, message] = send(readForm(form), currentView(), form) ?? [];
    if (field) return showErrors(form, { detail: message, errors: [{ field, message }] });
    clearErrors(form);
    form.reset();
    form.closest("dialog").close();
    saySaved();
  });
}

onReport("report-incident", (incident) => {
  if (!incident.title) return ["title", "say what has happened"];
  if (!incident.requires.length) return ["requires", "choose at least one"];
  const { title, severity, requires, description } = incident;
  const facts = [`Incident “${title}”`, `severity ${severity}`, `needs ${requires.join(" and ")}`];
  const label = [...facts, `at ${placeInWords(incident)}`, description].filter(Boolean).join(", ");
  report("POST incidents", incident, { label, timeField: "reported_at", effect: { type: "incident" } });
});

onReport("report-position", ({ lat, lon }, { unit }) => {
  report(`PATCH units/${unit.id}`, { lat, lon }, {
    label: `${unit.name} is at ${placeInWords({ lat, lon })}`,
    timeField: "position_at",
    effect: { type: "unit", unitId: unit.id, values: { lat, lon } },
  });
});

onReport("report-message", ({ text }, view) => {
  if (!text) return ["text", "write a few words"];
  const body = { text, unit_id: view?.unit?.id };
  report("POST field/messages", body, { label: `Message: ${text}`, timeField: "at" });
});

on("click", "[data-report]", (button) => {
  const dialog = openDialog(button.dataset.report);
  const { unit, job } = currentView() ?? {};
  // Only a crew on scene is known to be where its unit was last seen.
  const isKnown = dialog.id === "report-position" || job?.status === "on_scene";
  locate(dialog, isKnown && unit);
  // The keyboard would cover the map.
  if (dialog.id === "report-position") dialog.querySelector("[data-close]").focus();
});

on("click", "[data-locate=map]", (button) => locate(button, mapCentre()));

on("click", "[data-locate=gps]", (button) => {
  const say = (text) => (button.parentElement.querySelector("output").value = text);
  const found = ({ coords }) => {
    locate(button, { lat: coords.latitude, lon: coords.longitude });
    say(`Within ${Math.round(coords.accuracy)} m`);
  };
  say("Looking…");
  navigator.geolocation.getCurrentPosition(found, () => say("No GPS position. Use the map."), GPS);
});

// Browsers give a position only to pages served over HTTPS.
for (const button of document.querySelectorAll("[data-locate=gps]")) button.hidden = !isSecureContext;
