import type { Vec2 } from "../geometry/vector.ts";
import type { RoadMap } from "../map/road_map.ts";
import { Terrain } from "../map/terrain.ts";
import { PlanarSolver } from "../physics/planar/planar_solver.ts";
import { RapierSolver } from "../physics/rapier/rapier_solver.ts";
import type { Solver } from "../physics/solver.ts";
import type { BaseConfig } from "./config.ts";

/** The back end that a config asks for, for one episode. Rapier is most precise near `focus`, or the map's middle. */
export function solverFor(config: BaseConfig, map: RoadMap, focus?: Readonly<Vec2>): Solver {
  if (config.physics === "planar") return new PlanarSolver();
  const { minX, minY, maxX, maxY } = map.bounds, [x, y] = focus ?? [(minX + maxX) / 2, (minY + maxY) / 2];
  return new RapierSolver({
    origin: { x: Math.round(x), y: Math.round(y) },
    solid: !config.disable_collision,
    hills: config.use_mesh_terrain
      ? { terrain: Terrain.of(map, config), share: config.full_size_mesh ? 1 : 0.5 }
      : undefined,
  });
}
