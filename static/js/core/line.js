// One event stream that resumes, retries for ever, and notices a line that has silently died.
const RETRY_MS = 1000;
// The server sends a heartbeat after five quiet seconds.
const SILENCE_MS = 12_000;
const VISIT_MS = 300;

export class Line {
  /** `tell` gets {type: "open" | "lost" | "entry" | "heartbeat", data}. */
  constructor(url, position, tell) {
    Object.assign(this, { url, position, tell, isOpen: false, mayStay: () => true });
    this.connect();
  }

  connect() {
    this.source = new EventSource(`${this.url}?after=${this.position}`);
    this.source.onopen = () => this.opened();
    this.source.onerror = () => this.lost();
    this.source.onmessage = (event) => {
      this.position = event.lastEventId;
      this.heard("entry", JSON.parse(event.data));
    };
    this.source.addEventListener("heartbeat", (event) =>
      this.heard("heartbeat", JSON.parse(event.data)),
    );
    this.after(SILENCE_MS, () => this.lost());
  }

  close() {
    clearTimeout(this.timer);
    clearTimeout(this.visit);
    this.source.close();
  }

  opened() {
    this.heard(this.isOpen ? "heartbeat" : "open");
    this.isOpen = true;
    // A line that may not keep a connection drops in, catches up and leaves again.
    if (!this.mayStay()) this.visit = setTimeout(() => this.retry(), VISIT_MS);
  }

  heard(type, data) {
    this.after(SILENCE_MS, () => this.lost());
    this.tell({ type, data });
  }

  lost() {
    this.isOpen = false;
    this.tell({ type: "lost" });
    this.retry();
  }

  retry() {
    this.close();
    this.after(RETRY_MS * (1 + Math.random() / 2), () => this.connect());
  }

  after(milliseconds, action) {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, milliseconds);
  }
}
