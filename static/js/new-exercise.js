// Shows only the fields that belong to the chosen place.
const form = document.getElementById("new-exercise");

function showFields() {
  for (const fields of form.querySelectorAll("[data-for-map]")) {
    fields.hidden = fields.disabled = fields.dataset.forMap !== form.elements.map.value;
  }
}

form.addEventListener("change", showFields);
addEventListener("pageshow", showFields);
