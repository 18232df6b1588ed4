// Suggests a new operation's short name and time zone.
const form = document.querySelector("#new-operation form");

function slugOf(name) {
  const plain = name.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();
  return (plain.match(/[a-z0-9]+/g) ?? []).join("-").slice(0, 64);
}

if (form) {
  const { name, slug, time_zone: zone } = form.elements;
  let suggested = "";
  name.addEventListener("input", () => {
    if (slug.value === suggested) slug.value = suggested = slugOf(name.value);
  });
  form.elements.fleet_from?.addEventListener("change", ({ target }) => {
    document.getElementById("move-tablets").hidden = !target.value;
  });
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...zone.options].some((option) => option.value === own)) zone.value = own;
}
