import assert from "node:assert/strict";
import { test } from "node:test";
import { isAbbreviated, searchCallTypes } from "../../static/js/board/call-type-search.js";

const TYPES = [
  { key: "b1", name: "Fire" },
  { key: "b3", name: "Fire, people inside" },
  { key: "cellar-2", name: "Flooded cellar" },
  { key: "tree", name: "Tree on a car" },
  { key: "oil", name: "Ölspur" },
  { key: "odd", name: "???" },
];
const sureOf = (text) => searchCallTypes(TYPES, text).sure?.key;

test("first letters are sure when only one type begins with them", () => {
  assert.equal(sureOf("flo"), "cellar-2");
  assert.equal(sureOf("fi pe"), "b3");
  assert.equal(sureOf("olsp"), "oil");
  assert.equal(sureOf("B3"), "b3");
  assert.equal(sureOf("fi"), undefined);
  assert.equal(sureOf("t"), undefined);
});

test("a later word lists a type, but never chooses it", () => {
  assert.deepEqual(searchCallTypes(TYPES, "car"), { matches: [TYPES[3]], sure: undefined });
});

test("words after a whole name keep the type, and the longest name wins", () => {
  assert.equal(sureOf("Flooded cellar, pump needed"), "cellar-2");
  assert.equal(sureOf("Fire, people inside, third floor"), "b3");
  assert.equal(sureOf("Flooded road"), undefined);
});

test("only an unfinished word is completed", () => {
  assert.equal(isAbbreviated("flo", TYPES[2]), true);
  assert.equal(isAbbreviated("Flooded", TYPES[2]), false);
  assert.equal(isAbbreviated("Flooded cellar, deep", TYPES[2]), false);
});

test("letters that begin one name choose it, although another has those words too", () => {
  const trees = ["Tree across a road", "Tree on a building"].map((name, key) => ({ name, key: `t${key}` }));
  assert.equal(searchCallTypes(trees, "tree a").sure, trees[0]);
  assert.equal(searchCallTypes(trees, "tree").sure, undefined);
  assert.ok(isAbbreviated("tree a", trees[0]));
});
