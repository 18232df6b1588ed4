// Whose tablet this is, and the end of that.
import { request } from "../core/api.js";
import { on } from "../core/dom.js";
import { parse } from "../core/morph.js";
import { ask } from "../core/overlays.js";
import { unsentNotice } from "./unsent.js";
import * as store from "./store.js";

const main = document.getElementById("main");

export const account = main.dataset.account;
export let isSignedOut = false;

/** Another account's reports are not sent in this one's name unless someone says so. */
function takeOver() {
  if (store.load("account") === account) return;
  store.names("briefing:").concat(store.names("seen:")).forEach(store.remove);
  for (const report of store.listed("report")) {
    const cause = "The tablet was signed in anew before this was sent.";
    store.save(`refusal:${report.key}`, { ...report, cause, isUnheard: true });
    store.remove(`report:${report.key}`);
  }
  store.save("account", account);
}

/** The same account has signed in again in another tab, so this page's token is outdated. */
export async function renewToken() {
  const html = await (await request(location.pathname)).text();
  const fresh = parse(html);
  if (fresh.getElementById("main")?.dataset.account !== account) return location.reload();
  document.body.dataset.csrf = fresh.querySelector("[name=csrf_token]").value;
}

export function endSession() {
  if (isSignedOut) return;
  isSignedOut = true;
  const page = document.getElementById("signed-out").content.cloneNode(true);
  page.firstElementChild.append(unsentNotice(store.forgetEverything()));
  main.className = "page narrow";
  main.replaceChildren(page);
  for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
}

on("submit", "form[action='/sign-out']", async (form, event) => {
  event.preventDefault();
  const unsent = store.listed("report").length;
  const question = `Not sent yet: ${unsent}. Signing out deletes what has not been sent.`;
  if (unsent && !(await ask(question, "Sign out anyway"))) return;
  isSignedOut = true;
  store.forgetEverything();
  await store.whenWritten();
  form.submit();
});

takeOver();
