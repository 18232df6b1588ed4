// Offers only the units or hospitals that fit the chosen role and operation, and shows a new token.
import { on } from "../core/dom.js";

function narrow(form) {
  const operationId = form.elements.operation.selectedOptions[0].dataset.id;
  for (const group of form.querySelectorAll("[data-for-role]")) {
    group.hidden = group.disabled = group.dataset.forRole !== form.elements.role.value;
    const choices = [...group.querySelectorAll(".choice")];
    for (const choice of choices) {
      choice.hidden = choice.dataset.operationId !== operationId;
      if (choice.hidden) choice.control.checked = false;
    }
    group.querySelector("[data-when-empty]").hidden = choices.some((choice) => !choice.hidden);
  }
}

document.querySelectorAll("form[data-grant]").forEach(narrow);
on("change", "form[data-grant]", narrow);
on("reset", "form[data-grant]", (form) => setTimeout(narrow, 0, form));

on("api:done", "#new-token form", (_, { detail }) => {
  const dialog = document.getElementById("token-made");
  const box = dialog.querySelector("input");
  box.value = detail.result.token ?? "It was lost on the way. Revoke it and create another.";
  dialog.showModal();
  box.select();
  dialog.addEventListener("close", () => (box.value = ""), { once: true });
});
