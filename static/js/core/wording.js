/** `1 unit`, `1,200 rows`. As `counted` in app/core/wording.py. */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
