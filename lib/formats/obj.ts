/** Wavefront OBJ files and their MTL materials. */
import { basename, dirname, join, resolve } from "node:path";
import { locate, type PathLike, toPath } from "../core/files.ts";
import { Logger } from "../core/log.ts";
import { parseDecimal } from "./numbers.ts";
import { checkMarks, FormatError, reading, readText } from "./text.ts";

/** A surface's look. */
export interface ObjMaterial {
  /** Red, green and blue, from 0 to 1. */
  color: number[];
  /** The path of its picture. */
  texture: string | null;
}

/** The triangles of one material. v runs down from the top of the texture. */
export interface ObjPart {
  material: ObjMaterial;
  positions: Float32Array;
  indices: Uint32Array;
  uvs?: Float32Array;
  normals?: Float32Array;
}

/** The most lines in a file, and the most spaces and tabs, which bound its words. */
const MAX_OBJ_LINES = 5_000_000, MAX_OBJ_SPACES = 15_000_000;

/** A statement that ends in a name. */
const NAMING = /^\s*(newmtl|usemtl|mtllib|map_kd)\s/i;

/** Calls `visit` with the keyword, the other words and the number of each line that has any. */
function eachStatement(text: string, visit: (keyword: string, words: string[], line: number) => void): void {
  checkMarks(text, "\n", MAX_OBJ_LINES, "lines");
  checkMarks(text, " \t", MAX_OBJ_SPACES, "spaces and tabs");
  let held = "";
  `${text}\n`.split("\n").forEach((raw, index) => {
    // 3ds Max calls its materials "Material #25", and files are named after them.
    const line = raw.replace(NAMING.test(raw) ? /\s#(?!\d).*/ : /(^|\s)#.*/, "").trim();
    if (line.endsWith("\\")) return void (held += `${line.slice(0, -1)} `);
    const [keyword, ...words] = (held + line).trim().split(/\s+/);
    held = "";
    if (keyword) visit(keyword.toLowerCase(), words, index + 1);
  });
}

/** Some exporters write their language's decimal comma. None parts thousands. */
function numbersIn(words: string[], count: number, line: number): number[] {
  const numbers = words.slice(0, count).map(parseDecimal);
  if (numbers.length === count && numbers.every((number) => Math.abs(number) < 1e30)) return numbers;
  throw new FormatError(
    `line ${line} has ${JSON.stringify(words.join(" ").slice(0, 60))}, not ${count} numbers like 1.5`,
  );
}

/** The file that another names. Exporters leave backslashes, other machines' folders and the wrong case. */
function findBeside(file: string, name: string): string | null {
  const folder = dirname(file), written = name.replaceAll("\\", "/").replace(/^"|"$/g, "");
  const found = locate(resolve(folder, written)) ?? locate(join(folder, basename(written)));
  if (!found) {
    new Logger("meshes").warning(`"${file}" names "${name}", which is missing. The mesh is drawn without it.`);
  }
  return found;
}

/** The material of a name, in whatever letter case and form of accents. Grey stands in for one that is missing. */
function materialOf(materials: Map<string, ObjMaterial>, name: string, file: string): ObjMaterial {
  const found = materials.get(name) ?? materials.get(folded(name));
  if (!found && name !== "") {
    new Logger("meshes").warning(`"${file}" uses the material "${name}", which no .mtl file gives. It is drawn grey.`);
  }
  return found ?? { color: [0.7, 0.7, 0.7], texture: null };
}

const folded = (name: string): string => `\n${name.normalize().toLowerCase()}`;

function readMaterials(path: string, materials: Map<string, ObjMaterial>): void {
  let current: ObjMaterial = { color: [], texture: null };
  reading(path, "materials", () =>
    eachStatement(readText(path, "materials"), (keyword, words, line) => {
      if (keyword === "newmtl") {
        current = { color: [1, 1, 1], texture: null };
        materials.set(words.join(" "), current).set(folded(words.join(" ")), current);
      }
      if (keyword === "kd") current.color = numbersIn(words.length === 1 ? Array(3).fill(words[0]) : words, 3, line);
      // Options, such as "-s 1 1 1", come before the name.
      const name = words.join(" ").replace(/^(-[a-z]+( (-?[\d.,]+|on|off|[rgbmlz]))* )+/i, "");
      if (keyword === "map_kd") current.texture = findBeside(path, name);
    }));
}

/** Gathers the corners of one material's faces. */
class PartBuilder {
  readonly lists: number[][] = [[], [], []];
  readonly indices: number[] = [];
  readonly #known = new Map<string, number>();

  /** The vertex for a corner such as `7/2/5`: a position, a place in the texture and a normal. */
  vertexOf(corner: string, sources: number[][][], line: number): number {
    const places = corner.split("/").slice(0, 3).map((word, kind) => {
      if (word === "" && kind > 0) return -1;
      const place = Number(word) < 0 ? sources[kind].length + Number(word) : Number(word) - 1;
      if (sources[kind][place]) return place;
      const what = ["vertices", "texture points", "normals"][kind];
      throw new FormatError(
        `line ${line} has the corner ${JSON.stringify(corner.slice(0, 30))}, after ${sources[kind].length} ${what}`,
      );
    });
    const key = [0, 1, 2].map((kind) => places[kind] ?? -1).join();
    if (!this.#known.has(key)) {
      this.#known.set(key, this.#known.size);
      places.forEach((place, kind) => place >= 0 && this.lists[kind].push(...sources[kind][place]));
    }
    return this.#known.get(key)!;
  }

  part(material: ObjMaterial): ObjPart {
    const whole = (kind: number, size: number) =>
      this.lists[kind].length === size * this.#known.size ? Float32Array.from(this.lists[kind]) : undefined;
    return {
      material,
      positions: whole(0, 3)!,
      uvs: whole(1, 2),
      normals: whole(2, 3),
      indices: Uint32Array.from(this.indices),
    };
  }
}

/** Reads a mesh, with one part for each material. Polygons become fans of triangles. */
export function readObj(path: PathLike): ObjPart[] {
  const file = toPath(path), sources: number[][][] = [[], [], []];
  const materials = new Map<string, ObjMaterial>(), builders = new Map<string, PartBuilder>();
  const libraries = new Set<string>();
  let material = "";
  return reading(file, "a mesh", () => {
    eachStatement(readText(file, "a mesh"), (keyword, words, line) => {
      if (keyword === "v" || keyword === "vn") sources[keyword === "v" ? 0 : 2].push(numbersIn(words, 3, line));
      else if (keyword === "vt") {
        sources[1].push(numbersIn([...words, "0"], 2, line).map((part, i) => i ? 1 - part : part));
      } else if (keyword === "usemtl") material = words.join(" ");
      else if (keyword === "mtllib") {
        for (const name of words.join(" ").split(/(?<=\.mtl) /i)) {
          const library = findBeside(file, name);
          if (library && !libraries.has(library)) readMaterials(library, materials);
          if (library) libraries.add(library);
        }
      } else if (keyword === "f") {
        if (words.length < 3) throw new FormatError(`the face on line ${line} has under three corners`);
        const builder = builders.get(material) ?? builders.set(material, new PartBuilder()).get(material)!;
        const corners = words.map((corner) => builder.vertexOf(corner, sources, line));
        for (let i = 2; i < corners.length; i++) builder.indices.push(corners[0], corners[i - 1], corners[i]);
      }
    });
    if (builders.size === 0) throw new FormatError("it has no faces");
    return [...builders].map(([name, builder]) => builder.part(materialOf(materials, name, file)));
  });
}
