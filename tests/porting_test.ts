/** The lists of names in docs/porting.md: each name exists, and none of the originals' is left out. */
import assert from "node:assert/strict";
import * as sim from "../mod.ts";
import { sharedPath, sharedTest } from "./shared.ts";
import { sharedStreet } from "./trace/fixtures.ts";

const PAGE = Deno.readTextFileSync(new URL("../docs/porting.md", import.meta.url));
const [LISTS, CHANGES] = PAGE.split("\n## Every name\n")[1].split("\n## ")[0].split("### Names that change or go");

/** The rows of some tables. Each cell is the list of its names. */
function rowsOf(text: string): string[][][] {
  const names = (cell: string) => [...cell.matchAll(/`([\w.]+)[^`]*`/g)].map(([, name]) => name);
  return text.split("\n").filter((line) => line.startsWith("|")).map((line) => line.split("|").slice(1, 3).map(names));
}

/** Each listed name with its owner, as in "trace.Camera.streams". */
const LISTED = rowsOf(LISTS).flatMap(([owner, names]) => names.map((name) => [...owner, name].join(".")));
const find = (path: string[]) => path.reduce((owner, name) => owner?.[name], sim);

Deno.test("every name in the porting page's lists exists", async () => {
  using env = new sim.MetaDriveEnv({ map: "S", physics: "planar", log_level: "ERROR" });
  using world = await sim.trace.World.open([await sharedStreet()]);
  env.reset();
  const car = world.spawnAgent(), camera = car.spawnCamera(), town = sim.findMapConfig("roadbook_town")!;
  // Fields are on instances only.
  const instances = [
    ...[env, env.engine, new sim.StateObservation(env.engine), town, town.stoplines[0]],
    ...[sim.trafficControlsFromMapConfig(town).traffic_light, sim.AttributeMesh.empty(), sim.BirdviewMesh.empty()],
    ...[camera, camera.viewSynthesis, car.spawnLidar(), car.spawnEventCamera()],
    ...[new sim.trace.Pointcloud([0, 0, 0]), new sim.trace.MeshLib()],
  ];
  const exists = (path: string) => {
    const steps = path.split("."), name = steps.pop()!, owner = find(steps);
    if (typeof owner !== "function") return owner !== undefined && name in owner;
    const samples = instances.filter((instance) => instance instanceof owner);
    return name in owner.prototype || (name in owner && !(name in Function)) ||
      (samples.length > 0 && samples.every((sample) => name in sample));
  };
  assert(LISTED.length > 200);
  assert.deepEqual([...LISTED, ...rowsOf(CHANGES).flatMap(([, here]) => here)].filter((path) => !exists(path)), []);
  assert.deepEqual(["nothing", "trace.Camera.nothing", "BaseMesh.attrs", "Engine.name"].filter(exists), []);
});

/** The public names that a page of reference declares, each as [class, name], where the class may be "". */
function declaredIn(page: string): [string, string][] {
  const text = Deno.readTextFileSync(sharedPath(`spec/${page}.txt`));
  // One page breaks each declaration over lines.
  const lines = text.replace(/^(class|property)\n/gm, "$1 ").replace(/\.\n(?=\w+\n\()/g, ".").replace(/\n\(/g, "(");
  const member =
    /^(?:property (\w+)|(?:classmethod )?(\w+)(?=[(:]| = ).*\[source\]|([a-z]\w*): [\w.[\], ]+$|(\w+) = [\d.]+$)/;
  const found: [string, string][] = [];
  let owner = "";
  for (const line of lines.split("\n")) {
    const top = /^(class |exception )?(?:torchdrivesim|vista)\.[\w.]*?(\w+)(?:[([].*)?$/.exec(line);
    if (top && line.includes("[source]")) {
      found.push(["", top[2]]);
      owner = top[1] ? top[2] : "";
    } else if (owner && member.test(line)) found.push([owner, member.exec(line)!.slice(1).find(Boolean)!]);
  }
  return found.filter(([, name]) => !name.startsWith("_"));
}

sharedTest("the porting page has every name that the originals' pages declare or import", () => {
  const camelCase = (name: string) => /^[A-Z_]+$/.test(name) ? name : name.replace(/_(.)/g, (_, c) => c.toUpperCase());
  const changed = rowsOf(CHANGES).flatMap(([there]) => there);
  const missing = (space: object, declared: [string, string][]) =>
    declared.filter(([owner, name]) =>
      !changed.includes(name) && !LISTED.some((path) => {
        const steps = path.split("."), listed = find(steps.slice(0, -1));
        if (owner === "") {
          return steps.some((step, i) => step === camelCase(name) && find(steps.slice(0, i + 1)) === space[step]);
        }
        return steps.at(-1) === camelCase(name) && typeof listed === "function" &&
          (space[owner] === listed || space[owner].prototype instanceof listed);
      })
    );
  const examples = ["config", "observations"].map((page) => Deno.readTextFileSync(sharedPath(`spec/${page}.txt`)))
    .join();
  const imported = [...examples.matchAll(/^from metadrive\S* import (.*)/gm)].flatMap(([, names]) => names.split(", "));
  const cases: [object, [string, string][], number][] = [
    [sim, imported.map((name) => ["", name]), 20],
    [sim, ["maps", "meshes"].flatMap(declaredIn), 150],
    [sim.trace, ["trace-sensors", "trace-utils"].flatMap(declaredIn), 100],
  ];
  for (const [space, declared, fewest] of cases) {
    assert(declared.length > fewest, `Only ${declared.length} names were found.`);
    assert.deepEqual(missing(space, declared), []);
  }
});
