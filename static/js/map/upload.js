// The admin's upload of a map: first the sending, then the import, on one progress bar.
import { api } from "../core/api.js";
import { sleep } from "../core/dom.js";

const POLL_MS = 500;
const form = document.getElementById("upload");
const bar = form.querySelector("progress");
const { start, status } = form.elements;

function show(text, share) {
  const hasFailed = share === undefined;
  bar.hidden = hasFailed;
  start.disabled = !hasFailed;
  bar.value = share ?? 0;
  Object.assign(status, { textContent: text, className: hasFailed ? "notice danger" : "muted" });
}

/** `fetch` cannot tell how much it has sent. */
function upload() {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", "/api/v1/maps/imports");
    request.responseType = "json";
    request.setRequestHeader("X-CSRF-Token", document.body.dataset.csrf);
    request.upload.onprogress = ({ loaded, total }) => show("Sending the file", loaded / total);
    request.onloadend = () => {
      if (request.status === 202) resolve(request.response.id);
      else reject(new Error(request.response?.detail ?? "The file did not arrive. Try again."));
    };
    request.send(new FormData(form));
  });
}

async function follow(id) {
  for (; ; await sleep(POLL_MS)) {
    const job = await api("GET", `/maps/imports/${id}`).catch((error) => {
      if (!error.isUncertain) throw error;
    });
    if (job?.state === "done") return location.reload();
    if (job?.state === "failed") throw new Error(job.message);
    if (job) show(`${job.name}: ${job.message.toLowerCase()}`, job.progress);
  }
}

const fail = (error) => show(error.message);

form.addEventListener("submit", (event) => {
  event.preventDefault();
  show("Sending the file", 0);
  upload().then(follow).catch(fail);
});
if (form.dataset.running) follow(form.dataset.running).catch(fail);
