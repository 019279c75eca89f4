/** Town01 in Roadbook, in Lanelet2 and in TorchDriveSim, whose package holds the town. */
import { join } from "node:path";
import { formatOsm, type OsmData, parseOsm } from "../../lib/formats/osm.ts";
import {
  BirdviewMesh,
  findLaneletDirections,
  IDMPolicy,
  LaneletEnv,
  loadLaneletMap,
  loadMapConfig,
  renderBirdview,
  TownMap,
} from "../../mod.ts";
import { millisecondsPer, peerScript, pythonWith, type Row, run, timeEnv, type Workload } from "./harness.ts";

function install() {
  const python = pythonWith(
    "torchdrivesim",
    "torchdrivesim==0.2.3",
    "lanelet2==1.2.3",
    "numpy==1.26.4",
    "--no-compile",
  );
  const folder = run(python, "-c", "import torchdrivesim; print(torchdrivesim.__path__[0])").trim();
  const town = loadMapConfig(join(folder, "resources/maps/carla_Town01/metadata.json"));
  // One view from the middle of every fourth lanelet, looking along it.
  const views = [...town.laneletMap!.lanelets.values()].filter((_, i) => i % 4 === 0).map((lanelet) => {
    const { points } = lanelet.centerline, { x, y } = points[points.length >> 1];
    return [x, y, lanelet.directionAt(x, y)!];
  });
  return { python, town, views };
}

/** Copies of a map side by side, each with ids of its own. */
function tiled({ nodes, ways, relations }: OsmData, count: number): OsmData {
  const copies = <T>(items: T[], move: (item: T, id: (old: unknown) => number, n: number) => T): T[] =>
    Array.from({ length: count }, (_, n) => items.map((item) => move(item, (old) => Number(old) + 1e5 * n, n))).flat();
  return {
    nodes: copies(nodes, (node, id, n) => ({ ...node, id: id(node.id), lon: node.lon + 0.004 * n })),
    ways: copies(ways, (way, id) => ({ ...way, id: id(way.id), nodes: way.nodes.map(id) })),
    relations: copies(relations, (relation, id) => (
      {
        ...relation,
        id: id(relation.id),
        members: relation.members.map((member) => ({ ...member, ref: id(member.ref) })),
      }
    )),
  };
}

function bytesInUse(): number {
  /./.test("A regular expression holds on to the last text that it read.");
  // Dead typed arrays are still counted until the collection after the one that finds them.
  for (let i = 0; i < 2; i++) (globalThis as unknown as { gc(): void }).gc();
  return Deno.memoryUsage().heapUsed + Deno.memoryUsage().external;
}

function bytesHeld(make: () => unknown): number {
  const before = bytesInUse(), held = [make()], after = bytesInUse();
  return (after - before) / held.length;
}

function inTurn<T>(items: T[], use: (item: T) => unknown): () => void {
  return () => items.forEach(use);
}

export const workloads: Record<string, Workload> = {
  towns(seconds) {
    const { python, town, views } = install(), map = town.laneletMap!, mesh = town.roadMesh!;
    const peer = JSON.parse(run(python, peerScript("time_torchdrivesim.py"), String(seconds), JSON.stringify(views)));
    const row = (label: string, work: () => unknown, calls: number, name: string, value: number, bar?: number): Row => (
      {
        label,
        ours: millisecondsPer(work, seconds) / calls,
        unit: "ms",
        peer: { name, value },
        lowerIsBetter: true,
        bar,
      }
    );
    const draw = (smooth: boolean) =>
      inTurn(
        views,
        ([x, y, heading]) => renderBirdview(mesh, { center: [x, y], heading, fov: 35, leftHanded: true, smooth }),
      );
    const query = inTurn(views, ([x, y]) => findLaneletDirections(map, x, y));
    return [
      row("Load Town01's lanelets", () => loadLaneletMap(town.laneletPath!), 1, "Lanelet2", peer.lanelets, 0.5),
      row("Load Town01's mesh", () => BirdviewMesh.load(town.meshPath!), 1, "TorchDriveSim", peer.mesh, 3),
      row("Bird's-eye view, 256×256, 35 m", draw(false), views.length, "TorchDriveSim, OpenCV", peer.view, 20),
      row("The same with smooth edges", draw(true), views.length, "TorchDriveSim, OpenCV", peer.view),
      row("Lanelet directions at a point", query, views.length, "TorchDriveSim", peer.query),
    ];
  },

  "towns-driving"(seconds) {
    const { town: map } = install();
    return (["rapier", "planar"] as const).map((physics) => {
      using env = new LaneletEnv({ map, physics, agent_policy: IDMPolicy, log_level: "ERROR" });
      const { stepsPerSecond } = timeEnv(() => env.reset(), () => env.step().terminated, seconds);
      return { label: `IDM in Town01, with traffic and lights, ${physics}`, ours: stepsPerSecond, unit: "steps/s" };
    });
  },

  "towns-scaling"(seconds) {
    const { town, views } = install(), data = parseOsm(Deno.readTextFileSync(town.laneletPath!), () => {});
    const folder = Deno.makeTempDirSync(),
      sides = [1, 10].map((count) => {
        const path = join(folder, `${count}.osm`);
        Deno.writeTextFileSync(path, formatOsm(tiled(data, count)));
        return { path, map: loadLaneletMap(path), batch: 10 / count };
      });
    type Side = typeof sides[number];
    // Each side keeps ten towns' worth at a time. A lone small map would be freed before the collector ever moved it.
    const each = (measure: (work: () => unknown) => number, make: (side: Side) => unknown) => (side: Side) =>
      measure(() => Array.from({ length: side.batch }, () => make(side))) / side.batch;
    const time = (work: () => unknown) => millisecondsPer(work, seconds / 14),
      load = ({ path }: Side) => loadLaneletMap(path);
    const measures: [string, (side: Side) => number, bar: number][] = [
      ["time to load", each(time, load), 12.5],
      ["memory", each(bytesHeld, load), 12.5],
      ["time to make its lane network", each(time, ({ map }) => new TownMap(map)), 12.5],
      ["time of a point query", ({ map }) => time(inTurn(views, ([x, y]) => findLaneletDirections(map, x, y))), 1.25],
    ];
    const rows = measures.map(([what, measure, bar]) => {
      // The sides take turns, so that both meet the same heap and the same compiled code. The median ratio counts.
      const ours = Array.from({ length: 7 }, () => measure(sides[1]) / measure(sides[0])).sort((a, b) => a - b)[3];
      return { label: `Ten copies of Town01 against one: ${what}`, ours, unit: "times", lowerIsBetter: true, bar };
    });
    Deno.removeSync(folder, { recursive: true });
    return rows;
  },
};
