/** The public names of `mod.ts`. Run it to add new ones to the list: `deno run -A tests/public_names.ts`. */
import { fileURLToPath } from "node:url";

/** The names that have been released. None may be removed. */
export const LIST = new URL("public_names.txt", import.meta.url);

interface Documented {
  name: string;
  jsDoc?: { tags?: { kind: string }[] };
}

interface Declaration extends Documented {
  def?: { elements?: Exported[]; properties?: Documented[]; methods?: Documented[] };
}

interface Exported {
  name: string;
  declarations: Declaration[];
}

const isPublic = ({ jsDoc }: Documented) => !jsDoc?.tags?.some((tag) => tag.kind === "internal");

function linesOf(symbols: Exported[], prefix = ""): string[] {
  return symbols.flatMap(({ name, declarations }) => {
    const shown = declarations.filter(isPublic),
      members = shown.flatMap(({ def }) => [...def?.properties ?? [], ...def?.methods ?? []]);
    const own = [
      prefix + name,
      ...new Set(members.filter(isPublic).map((member) => member.name).filter((member) => /^\w+$/.test(member)).sort()),
    ];
    return shown.length === 0
      ? []
      : [own.join(" "), ...linesOf(shown.flatMap(({ def }) => def?.elements ?? []), `${prefix}${name}.`)];
  });
}

function symbolsOf(module: string): Exported[] {
  const args = ["doc", "--json", fileURLToPath(new URL(module, import.meta.url))];
  const { nodes } = JSON.parse(
    new TextDecoder().decode(new Deno.Command(Deno.execPath(), { args }).outputSync().stdout),
  );
  return (Object.values(nodes)[0] as { symbols: Exported[] }).symbols;
}

/** A line for each export, types too: its name, and then those of its members. */
export function publicNames(): string[] {
  // `deno doc` leaves out what a namespace re-exports by name, so the namespace is read as a module of its own.
  const top = symbolsOf("../mod.ts").filter(({ name }) => name !== "trace");
  return ["trace", ...linesOf(top), ...linesOf(symbolsOf("../lib/trace/mod.ts"), "trace.")].sort();
}

if (import.meta.main) Deno.writeTextFileSync(LIST, `${publicNames().join("\n")}\n`);
