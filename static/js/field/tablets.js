// The dispatcher's page for signing tablets in.
import { on } from "../core/dom.js";
import { openDialog, toast } from "../core/overlays.js";

const form = document.getElementById("new-tablet");
const { name, address, hospital_id: hospital } = form.elements;
const part = (which) => document.querySelector(`#code [data-part=${which}]`);
let suggested = "";

function suggestName() {
  const units = [...form.querySelectorAll("[name='unit_ids[]']:checked")];
  const names = units.map((unit) => unit.closest("label").textContent.trim());
  const isOurs = ["", suggested].includes(name.value);
  suggested = hospital.value ? hospital.selectedOptions[0].text : names.length > 1 ? "Command post" : (names[0] ?? "");
  if (isOurs) name.value = suggested;
}

function showCode({ name, link, qr, warning }) {
  if (!link) return toast("The code was lost on its way here. Choose New code.", { tone: "danger" });
  part("qr").src = qr;
  part("name").textContent = name;
  part("link").textContent = link;
  part("warning").textContent = warning;
  part("warning").hidden = !warning;
  openDialog("code");
}

form.addEventListener("change", suggestName);
// The address that was typed holds for the next tablet too, and for a new code.
form.addEventListener("api:before", () => (address.defaultValue = address.value));
on("api:before", "[data-api$='/code']", (_, { detail }) => (detail.body.address = address.value));
document.addEventListener("api:done", ({ detail: { result } }) => "qr" in result && showCode(result));
on("click", "[data-print]", () => print());
