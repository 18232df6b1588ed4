import { on } from "../core/dom.js";

// A count that stayed in the box would pass for unedited, and the same count again is news.
on("api:done", "#report-beds", (form) => {
  form.elements.beds.defaultValue = "";
  form.reset();
});
