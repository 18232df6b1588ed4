// The desk's latest messages, for reading again and for a late answer.
import { element } from "../core/dom.js";
import { isTheCrew } from "./answers.js";
import { at, button, caption, joined, section } from "./parts.js";

const MOST_SHOWN = 5;

function messageRow({ id, text, sender, sent_at, receipts }) {
  const answer = receipts.find((receipt) => receipt.answer)?.answer;
  const words = caption(text, joined(sender, at(sent_at), answer && `you answered: ${answer}`));
  const reply = isTheCrew && button("button", { act: "answer", message: id }, "Answer");
  return element("li", { class: "field-row", id: `message-${id}` }, words, reply);
}

export function messageList(messages) {
  return section("From the desk", messages.slice(-MOST_SHOWN).reverse().map(messageRow));
}
