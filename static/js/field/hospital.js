import { on } from "../core/dom.js";

// A count that stayed in the box would pass for unedited, and the same count again is news.
on("api:done", "#report-beds", (form) => {
  form.elements.beds.defaultValue = "";
  form.reset();
});

// A screen that has been revoked must not go on showing patients.
document.addEventListener("live:state", ({ detail }) => {
  if (detail === "signed-out") document.getElementById("hospital")?.remove();
});
