// The dialog for messages to crews, and what follows the answer to an emergency.
import { operationSlug } from "../core/api.js";
import { on } from "../core/dom.js";
import { refresh } from "../core/fragments.js";
import { openDialog } from "../core/overlays.js";
import { select } from "./selection.js";

const dialog = document.getElementById("messages");
const content = dialog?.querySelector("[data-live-kinds]");

/** `addressee` is a query such as "unit_id=7". A message that was begun and not sent is kept. */
export function openMessages(addressee = "") {
  const source = `/operations/${operationSlug}/board/messages?${addressee}`;
  if (source !== content.dataset.source) content.replaceChildren();
  content.dataset.live = content.dataset.source = source;
  const focus = () => content.querySelector(addressee ? "[name=text]" : "[name=to]").focus();
  content.addEventListener("morphed", focus, { once: true });
  refresh([content]);
  openDialog(dialog.id);
}

on("click", "[data-message]", (button) => openMessages(button.dataset.message));
dialog?.addEventListener("close", () => dialog.open || delete content.dataset.live);

on("api:before", "#message-form", (_, { detail }) => {
  const { to, ...message } = detail.body;
  detail.body = { ...to, ...message };
});

document.addEventListener("api:done", ({ detail: { path, result } }) => {
  if (/^emergencies\/\d+\/answer$/.test(path)) select(`unit-${result.unit_id}`);
});
