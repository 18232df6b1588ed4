import { openDialog } from "./core/overlays.js";

document.addEventListener("api:done", ({ detail: { result } }) => {
  if (result?.secret === undefined) return;
  const box = openDialog("secret").querySelector("input");
  box.value = result.secret ?? "It was lost on its way here: choose New secret.";
  box.select();
});
