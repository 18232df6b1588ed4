// Files that are chosen in an input, or dropped anywhere on the page.

/** `receive` gets a list of files. They are copies, which stay readable if the originals change. */
export function onFiles(input, receive) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const highlight = (isOn) => document.body.classList.toggle("is-dragging", isOn);
  const take = async (files) => {
    const fits = (file) => file.size <= Number(input.dataset.maxBytes);
    const copy = async (file) => (fits(file) ? new File([await file.arrayBuffer()], file.name) : file);
    if (files.length) receive(await Promise.all(files.map(copy)));
  };

  input.addEventListener("change", () => {
    take([...input.files]);
    // So that the same file, corrected, can be chosen again.
    input.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => highlight(Boolean(event.relatedTarget) && hasFiles(event)));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(false);
    take([...event.dataTransfer.files]);
  });
}
