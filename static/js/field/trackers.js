// The dispatcher's page for tracker keys.
import { on } from "../core/dom.js";
import { openDialog, toast } from "../core/overlays.js";

const OSMAND_FIELDS = "&lat={0}&lon={1}&timestamp={2}&hdop={3}";

function showKey({ key, url, qr }, name) {
  if (!key) return toast("The key was lost on its way here. Choose New key.", { tone: "danger" });
  const dialog = openDialog("key");
  dialog.querySelector("[data-part=qr]").src = qr;
  dialog.querySelector("[data-part=name]").textContent = name;
  const values = { key, url, server: url.split("?")[0], osmand: url + OSMAND_FIELDS };
  for (const input of dialog.querySelectorAll("input")) input.value = values[input.name];
}

document.addEventListener("api:done", ({ detail: { result, options } }) => {
  if (result && "key" in result) showKey(result, options.name);
});
on("click", "#key input", (input) => input.select());
