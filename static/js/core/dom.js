/** A new element. Strings among the children become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

/** Handle an event on anything that matches, now or later: `handler(match, event)`. */
export function on(type, selector, handler, options) {
  const listener = (event) => {
    const match = event.target.closest?.(selector);
    if (match) handler(match, event);
  };
  document.addEventListener(type, listener, options);
}

export function emit(target, type, detail) {
  return target.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, cancelable: true }));
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/** Runs `work` at once, never twice at a time, and once more if asked again meanwhile. */
export function throttled(work, pauseMilliseconds) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await Promise.all([work(), sleep(pauseMilliseconds)]);
      }
    } finally {
      isRunning = false;
    }
  };
}
