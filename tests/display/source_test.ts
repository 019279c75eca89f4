import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import * as log from "../../lib/core/log.ts";
import { findDeclaration } from "../../lib/display/source/declaration.ts";
import { highlight } from "../../lib/display/source/highlight.ts";
import * as roadbook from "../../mod.ts";
import { Box, CONFIG, Discrete, FUNC, getSource, NdArray, printSource } from "../../mod.ts";

/** A class of the user's. */
class Driver {
  // A brace in a string must not end it: "}".
  speed: number = "}".length;
  limits(): { top: number } {
    return { top: 3 };
  }
}

const double = (value: number): number => 2 * value;

Deno.test("a method comes with its comment and types, without its indentation", () => {
  assert.equal(
    getSource(NdArray.prototype.mean),
    "/** The mean of all elements. */\nmean(): number {\n  return this.sum() / this.size;\n}",
  );
  assert.match(getSource(NdArray.zeros), /^\/\*\* An array of zeros.*\nstatic zeros<D extends DType/);
  assert.match(getSource(Object.getOwnPropertyDescriptor(NdArray.prototype, "ndim")!.get!), /get ndim\(\): number/);
});

Deno.test("methods of one name are told apart", () => {
  assert.match(getSource(Discrete.prototype.sample), /One choice, evenly/);
  assert.match(getSource(Box.prototype.sample), /Uniform between two bounds/);
});

Deno.test("the user's own class, method and arrow function are found in the calling file", () => {
  assert.match(
    getSource(Driver),
    /^\/\*\* A class of the user's. \*\/\nclass Driver \{\n {2}\/\/ A brace[^]*\n {2}\}\n\}$/,
  );
  assert.equal(getSource(Driver.prototype.limits), "limits(): { top: number } {\n  return { top: 3 };\n}");
  assert.equal(getSource(double), "const double = (value: number): number => 2 * value;");
});

Deno.test("code that is in no file shows as the JavaScript that runs", () => {
  assert.equal(getSource(eval("(class Driver { other() {} })")), "class Driver { other() {} }");
});

Deno.test("every exported class and function is found", () => {
  const lost = Object.entries(roadbook).filter(([, value]) => typeof value === "function" && !findDeclaration(value));
  assert.deepEqual(lost.map(([name]) => name), []);
});

Deno.test("markers cut a range from a module, a path, the package, or the module of a class", () => {
  for (
    const target of [log, "lib/core/log.ts", new URL("../../lib/core/log.ts", import.meta.url), roadbook, log.Logger]
  ) {
    assert.match(getSource(target, ["LOG_LEVELS", ";"]), /^export const LOG_LEVELS = \{ DEBUG: 10,.*\} as const;$/);
  }
  assert.match(getSource(log), /^import [^]*export class Logger/);
});

Deno.test("a marker that is not there, and a target with no source, say what was expected", () => {
  assert.throws(() => printSource(log, ["NO_SUCH", ";"]), /expected the marker "NO_SUCH" in it/);
  assert.throws(() => printSource(log, { startEnd: ["LOG_LEVELS", "@@"] }), /the marker "@@" after "LOG_LEVELS"/);
  assert.throws(() => printSource(log, ["LOG_LEVELS"] as never), /expected two strings/);
  assert.throws(() => printSource(undefined as never), /expected a class, a method.*on the prototype/);
  assert.throws(() => printSource(Math.sin), /not a built-in/);
  assert.throws(() => printSource("lib/none.ts"), /no such file/);
  assert.throws(() => printSource(log, null, { colourscheme: CONFIG } as never), /Did you mean "colorscheme"/);
});

Deno.test("colours leave the text as it is, and CONFIG picks out keys", () => {
  const code = `const a = { key: "<b>&amp;'", n: 1 < 2 }; /* two\nlines */ \`x\${a}\``;
  for (const scheme of [FUNC, CONFIG]) assert.equal(stripVTControlCharacters(highlight(code, scheme)), code);
  assert(highlight(code, CONFIG).includes("\x1b[31mkey\x1b[0m") && !highlight(code, FUNC).includes("\x1b[31m"));
  assert(highlight(code, FUNC).includes("\x1b[32m/* two\x1b[0m\n\x1b[32mlines */"));
});

Deno.test("names of files and functions are taken as they are", () => {
  const folder = Deno.makeTempDirSync();
  try {
    Deno.writeTextFileSync(`${folder}/100%.ts`, "const all = 1;");
    assert.equal(getSource(`${folder}/100%.ts`), "const all = 1;");
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
  assert.throws(() => getSource("mod.ts#part"), /no such file/);
  assert.equal(getSource(eval("({ 'a(': () => 1 })")["a("]), "() => 1");
});
