// For the sign-in page, where a tablet lands that was signed out or revoked while it was closed.
import * as store from "./store.js";
import { unsentNotice } from "./unsent.js";

await store.open();
if (store.names().length && (await fetch("/api/v1/me").catch(() => null))?.status === 401) {
  document.querySelector("main").prepend(unsentNotice(store.forgetEverything()));
}
