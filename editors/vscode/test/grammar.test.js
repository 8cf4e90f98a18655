// Runs the grammar in the tokenizer of VS Code.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { before, test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const root = path.join(__dirname, "../../..");
const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");
let grammar;

before(async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(read(__dirname, "../syntaxes/mcf.tmLanguage.json")),
  });
  grammar = await registry.loadGrammar("source.mcf");
});

/** Each token that is not blank, with its innermost scope. Nothing may be left open at the end. */
function tokens(text) {
  let state = textmate.INITIAL;
  const found = text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map((token) => [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)]);
  });
  assert.equal(state.depth, 1, `something is left open in ${text}`);
  return found.filter(([word]) => word);
}

const scoped = (text, scope) => tokens(text).filter((token) => token[1].startsWith(scope)).map(([word]) => word);

test("every character of every spec in the catalog has a scope", () => {
  const files = fs.readdirSync(path.join(root, "specs"), { recursive: true }).filter((file) => file.endsWith(".mcf"));
  assert.ok(files.length >= 20);
  for (const file of files) {
    const text = read(root, "specs", file);
    assert.deepEqual(scoped(text, "source.mcf"), [], file);
    const keywords = new Set([...scoped(text, "storage"), ...scoped(text, "keyword.control")]);
    for (const [word] of text.matchAll(/^[a-z]+/gm)) assert.ok(keywords.has(word), `${word} in ${file}`);
  }
});

test("every keyword of the parser is one here", () => {
  const words = [...read(root, "grammar/spec.pest").matchAll(/^kw_\w+\s*= @\{ \(?"(\w+)"/gm)].map((match) => match[1]);
  assert.ok(words.length >= 20);
  for (const word of words) {
    const places = [word, `rauzy (2 1) ${word}`, `node (1, 2, a) -> a ${word} (2, 1), a`];
    const isKeyword = ([text, scope]) => text === word && /^(keyword|storage)/.test(scope);
    assert.ok(places.some((text) => tokens(text).some(isKeyword)), word);
  }
});

test("nodes and states have names", () => {
  const names = (text) => scoped(text, "entity.name");
  assert.deepEqual(names("node (1, d, ω) -> b' relabel (2, 1, d), (1, 2, c-1) # d"), ["ω", "b'", "c-1"]);
  assert.deepEqual(names("node a: 1 -> b1, k mod 3 + 1 → state"), ["a", "b1", "state"]);
  assert.deepEqual(names("state brun { step sort(x, y) -> selmer }"), ["brun", "selmer"]);
});

test("a word is a keyword only where the parser takes it for one", () => {
  assert.deepEqual(scoped("param let = 1; let chart = floor(let / state)", "storage"), ["param", "let"]);
  assert.deepEqual(scoped("chart x, y; signed\ncoordinates a, b", "storage"), ["chart", "signed", "coordinates"]);
  assert.deepEqual(scoped("step (frac(y / x), sign + abs(x))", "support.function"), ["frac", "abs"]);
  assert.deepEqual(scoped("for (i, j) in permutations(1..2) { matrix [[1, 1], [0, 1]] }", "keyword.control"), ["for", "in", "matrix"]);
  assert.deepEqual(scoped('rauzy "-a b c / c b -a" left', "storage"), ["rauzy", "left"]);
});

test("strings hold expressions and no comments, and end with their line", () => {
  const text = 'node (1, 2, "#{k + 1}{{") -> “a”, a # "b\nalgorithm "open\nparam α = 7/10';
  assert.deepEqual(scoped(text, "comment"), ['# "b']);
  assert.deepEqual(scoped(text, "variable"), ["k", "α"]);
  assert.deepEqual(scoped(text, "constant.character"), ["{{"]);
});

test("pasted signs are operators", () => {
  assert.deepEqual(scoped("when x₁ ≤ 2·x₂ ∧ ¬(x₁ ≠ x₂) step x − ⌊x⌋", "keyword.operator"), ["≤", "·", "∧", "¬", "≠", "−"]);
});
