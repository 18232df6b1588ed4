// Between the board and its table of units on a second screen.
import { operationSlug } from "../core/api.js";

const channel = new BroadcastChannel(`board ${operationSlug}`);

export const askBoardToShow = (key) => channel.postMessage(key);
export const onAskedToShow = (listener) => channel.addEventListener("message", ({ data }) => listener(data));
