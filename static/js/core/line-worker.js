// A browser opens only six connections to a server, so all its tabs share their streams here.
import { Line } from "./line.js";

const MOST_STREAMS = 3;
const followed = new Map();

function follow(port, { url, position }) {
  if (!followed.has(url)) {
    const ports = new Set();
    const line = new Line(url, position, (news) => ports.forEach((each) => each.postMessage(news)));
    line.mayStay = () => [...followed.keys()].indexOf(url) < MOST_STREAMS;
    followed.set(url, { line, ports });
  }
  const { line, ports } = followed.get(url);
  ports.add(port);
  if (line.isOpen) port.postMessage({ type: "open" });
}

function leave(port) {
  for (const [url, { line, ports }] of followed) {
    ports.delete(port);
    if (ports.size) continue;
    line.close();
    followed.delete(url);
  }
}

self.onconnect = ({ ports: [port] }) => {
  port.onmessage = ({ data }) => (data ? follow(port, data) : leave(port));
};
