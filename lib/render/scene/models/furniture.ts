/** What stands on and beside the road. Signs and lights face traffic that comes along +x. */
import type { Color } from "../../raster/mod.ts";
import type { Model, Part } from "../scene.ts";
import { circle, MeshBuilder, PAINT, rectangle, type Vec3 } from "./builder.ts";

const ORANGE: Color = [250, 110, 24], WHITE: Color = [245, 245, 240], RED: Color = [212, 36, 34];
const DARK: Color = [40, 42, 46], STEEL: Color = [132, 138, 144], CONCRETE: Color = [190, 188, 182];
const GLASS: Color = [52, 78, 102], BLUE: Color = [40, 96, 170];
const UP: Vec3 = [0, 0, 1], AHEAD: Vec3 = [1, 0, 0];

function modelFrom(size: Model["size"], parts: Part[], hull: readonly Vec3[] = []): Model {
  return { size, parts, rough: parts, hull: hull.flat() };
}

/** An orange cone with a white band. */
export function coneModel(): Model {
  const mesh = new MeshBuilder().box([-0.2, 0.2], [-0.2, 0.2], [0, 0.04], DARK);
  const rings = [0.04, 0.34, 0.52, 0.75].map((z) => circle([0, 0, z], UP, 0.17 - 0.19 * z, 8));
  mesh.loft(rings, (band) => band === 1 ? WHITE : ORANGE);
  return modelFrom([0.4, 0.4, 0.75], [mesh.part("plain")], [...rectangle([-0.2, 0.2], [-0.2, 0.2], 0), [0, 0, 0.75]]);
}

/** A warning triangle on a stand. */
export function warningModel(): Model {
  const mesh = new MeshBuilder(), centre: Vec3 = [0, 0, 0.62];
  const triangle = (x: number, radius: number): Vec3[] => circle([x, 0, centre[2]], AHEAD, radius, 3);
  mesh.loft([triangle(-0.02, 0.57), triangle(0.02, 0.57)], RED);
  for (const side of [-1, 1]) {
    mesh.face(triangle(0.03 * side, 0.34), centre, WHITE);
    for (const x of [-0.35, 0.35]) mesh.rod([0, 0.3 * side, 0.35], [x, 0.4 * side, 0.02], 0.025, DARK);
  }
  return modelFrom([1, 1, 1.2], [mesh.part("plain")], triangle(0, 0.57));
}

/** Striped boards on two posts. Its long side is across x. */
export function barrierModel(): Model {
  const mesh = new MeshBuilder();
  for (const y of [-0.85, 0.85]) {
    mesh.box([-0.03, 0.03], [y - 0.04, y + 0.04], [0.08, 1.2], STEEL);
    mesh.box([-0.15, 0.15], [y - 0.1, y + 0.1], [0, 0.08], DARK);
  }
  for (const z of [0.25, 0.6, 0.95]) {
    const slice = (y: number): Vec3[] => [[-0.05, y, z], [0.05, y, z], [0.05, y, z + 0.25], [-0.05, y, z + 0.25]];
    mesh.loft([-1, -0.6, -0.2, 0.2, 0.6, 1].map(slice), (band) => band % 2 ? WHITE : RED);
  }
  const hull = [0.2, 1.2].flatMap((z) => rectangle([-0.05, 0.05], [-1, 1], z));
  return modelFrom([0.3, 2, 1.2], [mesh.part("plain")], hull);
}

/** A kiosk on an island, under a canopy. */
export function boothModel(): Model {
  const mesh = new MeshBuilder(), inside: Vec3 = [0, 0, 1.5];
  const island = (z: number): Vec3[] =>
    [[-5, -0.9], [-4, -1.75], [4, -1.75], [5, -0.9], [5, 0.9], [4, 1.75], [-4, 1.75], [-5, 0.9]].map((
      [x, y],
    ) => [x, y, z]);
  mesh.loft([island(0), island(0.3), island(0.5)], (band) => band ? CONCRETE : [235, 190, 50]);
  const [floor, roof] = [0.5, 3.1].map((z) => rectangle([-2.4, 2.4], [-1.3, 1.3], z));
  mesh.loft([floor, roof], WHITE).box([-2.6, 2.6], [-1.5, 1.5], [3.1, 3.3], BLUE);
  for (let i = 0; i < 4; i++) {
    const next = (i + 1) % 4;
    mesh.patch([floor[i], floor[next], roof[next], roof[i]], inside, [0.08, 0.92], [0.42, 0.88], GLASS, 0.02);
  }
  for (const x of [-3.8, 3.8]) mesh.rod([x, 0, 0.5], [x, 0, 4.5], 0.22, STEEL, 6);
  mesh.box([-5, 5], [-1.75, 1.75], [4.5, 5], BLUE);
  return modelFrom([10, 3.5, 5], [mesh.part("plain")], [...island(0), ...rectangle([-5, 5], [-1.75, 1.75], 5)]);
}

/** The head of a traffic light, with lamp `lit` glowing in the thing's colour: 0 at the top, or none for -1. */
export function lightModel(lit: number): Model {
  const mesh = new MeshBuilder().box([-0.15, 0.15], [-0.3, 0.3], [0, 1.5], DARK), glow = new MeshBuilder();
  for (let lamp = 0; lamp < 3; lamp++) {
    const z = 1.22 - 0.47 * lamp, lens = circle([-0.17, 0, z], AHEAD, 0.2, 10);
    (lamp === lit ? glow : mesh).face(lens, [0, 0, z], lamp === lit ? PAINT : [74, 76, 78]);
  }
  return modelFrom([0.34, 0.6, 1.5], [mesh.part("plain"), ...lit < 0 ? [] : [glow.part("glow")]]);
}

/** A steel tube, to be stretched into posts and arms. */
export function postModel(): Model {
  return modelFrom([1, 1, 1], [new MeshBuilder().rod([0, 0, 0], UP, 0.5, STEEL, 6).part("plain")]);
}

/** A stop sign or a give-way sign on its post. */
export function signModel(kind: "stop" | "yield"): Model {
  const mesh = new MeshBuilder().rod([0.06, 0, 0], [0.06, 0, 2.5], 0.045, STEEL, 6), centre: Vec3 = [0, 0, 2.4];
  const plate = (x: number, size: number): Vec3[] =>
    circle([x, 0, centre[2]], AHEAD, size * (kind === "stop" ? 0.43 : 0.5), kind === "stop" ? 8 : 3, 0.5);
  mesh.loft([plate(-0.01, 1), plate(0.01, 1)], STEEL).face(plate(-0.02, 1), centre, kind === "stop" ? WHITE : RED);
  mesh.face(plate(-0.03, kind === "stop" ? 0.9 : 0.62), centre, kind === "stop" ? RED : WHITE);
  if (kind === "stop") mesh.box([-0.04, -0.03], [-0.26, 0.26], [2.33, 2.47], WHITE);
  return modelFrom([0.2, 0.9, kind === "stop" ? 2.8 : 2.65], [mesh.part("plain")]);
}

/** A cube in the thing's colour: shaded for a bounding box, or glowing for a guide. */
export function cubeModel(finish: "paint" | "glow"): Model {
  const rings = [0, 1].map((z) => rectangle([-0.5, 0.5], [-0.5, 0.5], z));
  return modelFrom(
    [1, 1, 1],
    [new MeshBuilder().loft(rings, PAINT).part(finish)],
    finish === "glow" ? [] : rings.flat(),
  );
}
