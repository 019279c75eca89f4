import type { RoadMap } from "../../map/road_map.ts";
import { Terrain, type TerrainConfig } from "../../map/terrain.ts";
import { reachOf, type ShownActor, thingOf } from "./actors.ts";
import type { Frustum } from "./frustum.ts";
import { Ground, type GroundOptions } from "./ground.ts";
import { Hills } from "./hills.ts";
import type { Scene, Thing } from "./scene.ts";
import { addLight, type ShownLight, signsOf } from "./signals.ts";

/** The config keys that shape a scene. */
export interface SceneConfig extends GroundOptions, TerrainConfig {
  /** Whether there are grass and hills. */
  show_terrain: boolean;
  /** Whether there is a sky. */
  show_skybox: boolean;
  /** How far from a camera things cast shadows, in metres. */
  shadow_range: number;
  /** Whether vehicles and people are plain boxes. */
  use_bounding_box?: boolean;
  /** Whether every actor is. */
  debug_physics_world?: boolean;
}

/** What a scene is made from. An engine is one. */
export interface Stage {
  /** The roads. */
  readonly map: RoadMap;
  /** What is on them. */
  readonly actors: Iterable<ShownActor>;
  /** The traffic lights. */
  readonly lights: readonly ShownLight[];
  /** How it looks. */
  readonly config: SceneConfig;
}

/** Which things a scene holds. */
export interface SceneOptions {
  /** Leaves out the actors that this cannot see. */
  within?: Frustum;
  /** Leaves out this actor, as a camera inside it must. */
  without?: object | null;
}

/** The scene of a stage as it is now. Later steps leave it alone. */
export function sceneOf({ map, actors, lights, config }: Stage, { within, without }: SceneOptions = {}): Scene {
  const things: Thing[] = [];
  const boxed = config.debug_physics_world ? "all" : config.use_bounding_box ? "moving" : "none";
  for (const actor of actors) {
    const reach = reachOf(actor);
    if (actor === without || (within && !within.sees(actor.x, actor.y, actor.z, reach, reach, reach))) continue;
    things.push(thingOf(actor, boxed));
  }
  lights.forEach((light, index) => addLight(things, map, light, index));
  for (const sign of signsOf(map)) things.push(sign);
  const hills = config.show_terrain && config.height_scale > 0 ? Hills.of(Terrain.of(map, config)) : null;
  const { show_terrain: grass, show_skybox: sky, shadow_range: shadowRange } = config;
  return { ground: Ground.of(map, config), hills, grass, sky, shadowRange, things };
}
