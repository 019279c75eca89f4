/** Turns a notebook into one module that does what the kernel would, so that its cells run with no Python. */
import { basename, dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { joined, type Notebook } from "../../lib/cli/notebook_file.ts";

function statementsOf(source: string): Deno.lint.Program["body"] {
  let body: Deno.lint.Program["body"] = [];
  const create = () => ({ Program: (program: Deno.lint.Program) => void (body = [...program.body]) });
  Deno.lint.runPlugin({ name: "cells", rules: { statements: { create } } }, "cell.ts", source);
  return body;
}

/** An import as a declaration, which unlike an import may stand in a block. */
function dynamicImport({ specifiers, source }: Deno.lint.ImportDeclaration, base: URL): string {
  const from = String(source.value), url = from.startsWith(".") ? new URL(from, base).href : from;
  const module = `(await import(${JSON.stringify(url)}))`;
  const lines = specifiers.map((specifier) => {
    if (specifier.type === "ImportNamespaceSpecifier") return `const ${specifier.local.name} = ${module};`;
    if (specifier.type === "ImportSpecifier" && specifier.importKind === "type") return "";
    const name = specifier.type === "ImportDefaultSpecifier" ? "default" : Reflect.get(specifier.imported, "name");
    return `const ${specifier.local.name} = $exported(${module}, "${name}");`;
  });
  return `${module}; ${lines.join(" ")}`;
}

function cellCode(source: string, base: URL): string {
  const statements = statementsOf(source);
  return statements.reduceRight((code, node) => {
    const replace = (text: string) => code.slice(0, node.range[0]) + text + code.slice(node.range[1]);
    if (node.type === "ImportDeclaration") return replace(node.importKind === "type" ? "" : dynamicImport(node, base));
    if (node.type !== "ExpressionStatement" || node !== statements.at(-1)) return code;
    return replace(`await $show((${source.slice(...node.expression.range)}));`);
  }, source);
}

const PRELUDE = `
const $exported = (module, name) => {
  if (name in module) return module[name];
  throw new SyntaxError("The module has no export named " + name);
};
const $show = async (value) => {
  if (value instanceof Promise) throw new Error("The cell ends in a promise, which the kernel would not await.");
  await value?.[Symbol.for("Jupyter.display")]?.() ?? Deno.inspect(value);
};`;

/** Each cell opens a block inside the last, as a later cell sees earlier names and may declare them again. */
function moduleOf(notebook: Notebook, path: string): string {
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code").map((cell) => joined(cell.source));
  const blocks = cells.map((source, i) =>
    `{ console.error("Cell ${i + 1}");\n${cellCode(source, pathToFileURL(path))}\n`
  );
  return `${PRELUDE}\n${blocks.join("")}${"}".repeat(cells.length)}\nDeno.exit(0);\n`;
}

/** Runs every code cell in a process of its own, and builds the display of each last expression. Throws if one fails. */
export async function runCells(notebook: Notebook, path: string): Promise<string> {
  const script = Deno.makeTempFileSync({ suffix: ".ts" }), config = new URL("../../deno.json", import.meta.url);
  try {
    Deno.writeTextFileSync(script, moduleOf(notebook, path));
    const args = ["run", "-A", "--config", Deno.realPathSync(config), script];
    const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: dirname(path) }).output();
    const errors = new TextDecoder().decode(stderr);
    if (!success) throw new Error(`${basename(path)} failed in ${errors.slice(errors.lastIndexOf("Cell "))}`);
    return new TextDecoder().decode(stdout);
  } finally {
    Deno.removeSync(script);
  }
}

/** A notebook of these code cells, for the Deno kernel. */
export function notebookOf(...sources: string[]): Notebook {
  const cells = sources.map((source, i) => (
    { cell_type: "code", id: `cell-${i}`, metadata: {}, execution_count: null, outputs: [], source }
  ));
  const kernelspec = { display_name: "Deno", language: "typescript", name: "deno" };
  return { cells, ...{ metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 } };
}
