// Weight presets, and a new staging point joining the list.
import { on } from "../core/dom.js";
import { readForm } from "../core/fields.js";

on("click", "[data-severity-weights]", (button) => {
  button.dataset.severityWeights.split(" ").forEach((weight, index) => {
    button.form.elements[`severity_weights.${index + 1}`].value = weight;
  });
});

on("api:before", "form[data-staging-points]", (form, { detail }) => {
  detail.body = { staging_points: [...JSON.parse(form.dataset.stagingPoints), readForm(form)] };
});
