// Which call types the first letters of a title stand for.
const wordsOf = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether the title is this type's name, perhaps with more words after it. */
export function startsWithName(text, type) {
  const [typed, name] = [text, type.name].map(wordsOf);
  return name.length > 0 && name.every((word, at) => typed[at] === word);
}

/** Whether the title ends in the middle of a word of this type's name, or is its key. */
export function isAbbreviated(text, type) {
  const name = wordsOf(type.name);
  const isUnfinished = (word, at) => !name.includes(word) || (name[at] !== word && name[at]?.startsWith(word));
  return !startsWithName(text, type) && wordsOf(text).some(isUnfinished);
}

/**
 * `matches` have every typed word at the start of one of theirs. `sure` is the one that is meant
 * beyond doubt: its whole name or key is typed, or no other begins like the text.
 */
export function searchCallTypes(types, text) {
  const typed = wordsOf(text);
  if (!typed.length) return { matches: [], sure: undefined };
  const hasAll = ({ name }) => typed.every((start) => wordsOf(name).some((word) => word.startsWith(start)));
  const beginsLikeIt = ({ name }) => wordsOf(name)[0]?.startsWith(typed[0]);
  const found = types.filter(hasAll);
  const leading = found.filter(beginsLikeIt);
  const named = types.filter((type) => startsWithName(text, type) || wordsOf(type.key).join() === typed.join());
  const longest = named.toSorted((one, other) => other.name.length - one.name.length)[0];
  const spelled = leading.filter(({ name }) => wordsOf(name).join(" ").startsWith(typed.join(" ")));
  const only = [leading, spelled].find((some) => some.length === 1)?.[0];
  const sure = longest ?? (text.trim().length > 1 ? only : undefined);
  return { matches: [...new Set([sure, ...leading, ...found])].filter(Boolean), sure };
}
