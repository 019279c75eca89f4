import { ConfigError } from "../core/errors.ts";
import { Random } from "../core/random.ts";
import type { Tape } from "../core/tape.ts";
import { addAccidents } from "../engine/accidents.ts";
import { registerBuiltIns, resolveClass } from "../engine/classes.ts";
import { defaultVehicleConfig, overrideVehicle, vehicleSpecOf } from "../engine/config_rules.ts";
import type { Engine } from "../engine/engine.ts";
import type { NavigationClass } from "../engine/navigation.ts";
import { NodeNetworkNavigation } from "../engine/node_navigation.ts";
import { Traffic } from "../engine/traffic.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";
import type { Lane } from "../map/lane.ts";
import { blockType, PGBlockDistConfig } from "../map/procedural/block_types.ts";
import { generateMap, isMapOf, type MapRecipe, type PGMap } from "../map/procedural/procedural_map.ts";
import { METADRIVE_DEFAULT_CONFIG, type MetaDriveConfig } from "./metadrive_config.ts";

/** As in MetaDrive, a density or a chance below this is none. */
const NEGLIGIBLE = 0.01;

/** The blocks that `map` and `map_config.config` ask for between them. */
function blocksOf({ map, map_config: { type, config } }: MetaDriveConfig): number | string {
  if (config !== null && map !== METADRIVE_DEFAULT_CONFIG.map && map !== config) {
    throw new ConfigError('Cannot set both "map" and "map_config.config": give the blocks in one of them.');
  }
  const blocks = config ?? map;
  if (typeof blocks === "string") [...blocks].forEach(blockType);
  else if (type === "block_sequence") {
    throw new ConfigError(`Cannot set "map_config.type" to "block_sequence": it needs letters, and got ${blocks}.`);
  }
  return blocks;
}

/** The settings of the cars in traffic, from `traffic_vehicle_config`. */
export function trafficSpecOf(
  given: MetaDriveConfig["traffic_vehicle_config"],
  navigation: NavigationClass,
): VehicleSpec {
  const base = defaultVehicleConfig().update({ navigation_module: navigation });
  const spec = vehicleSpecOf(overrideVehicle(base, given, "traffic_vehicle_config"));
  for (const key of ["spawn_lane_index", "spawn_longitude", "spawn_position_heading"]) {
    if (!(key in given)) continue;
    throw new ConfigError(`Cannot set "traffic_vehicle_config.${key}": traffic finds its own places. Use "actors".`);
  }
  return spec;
}

/** The map, the accidents and the traffic that a MetaDrive config and a seed give. */
export class GeneratedWorld {
  readonly #config: MetaDriveConfig;
  readonly #blocks: number | string;
  readonly #odds: typeof PGBlockDistConfig;
  readonly #trafficSpec: VehicleSpec;
  /** The source of seeds under `random_traffic`. The first episode starts it, and no later reset does. */
  #shuffler: Random | null = null;
  /** The map that the next reset is expected to ask for. It is held here, since the cache may drop it by then. */
  #prepared: PGMap | null = null;

  /** Checks the keys that it reads. */
  constructor(config: MetaDriveConfig) {
    this.#config = config;
    this.#blocks = blocksOf(config);
    this.#odds = resolveClass(config.block_dist_config, PGBlockDistConfig, "block_dist_config");
    this.#trafficSpec = trafficSpecOf(config.traffic_vehicle_config, NodeNetworkNavigation);
  }

  /** The map of a scenario. `layout` replaces parts of its recipe. */
  map(seed: number, layout: Partial<MapRecipe> = {}): PGMap {
    const recipe = { ...this.#recipe(seed), ...layout }, prepared = this.#prepared;
    this.#prepared = null;
    return prepared && isMapOf(recipe, prepared) ? prepared : generateMap(recipe, { store: this.#config.store_map });
  }

  /** Makes the map of a scenario ahead of time, with the index that its first step needs. */
  prepare(seed: number): void {
    this.#prepared = this.map(seed);
    void this.#prepared.marks;
  }

  #recipe(seed: number): MapRecipe {
    const config = this.#config, { lane_width, lane_num, exit_length, start_position } = config.map_config;
    const random = new Random(seed);
    return {
      blocks: this.#blocks,
      seed,
      laneWidth: config.random_lane_width ? random.random() * 1.5 + 3 : lane_width,
      laneNum: config.random_lane_num ? random.randint(2, 4) : lane_num,
      exitLength: exit_length,
      start: start_position,
      odds: this.#odds,
      cullTo: config.cull_lanes_outside_map ? config.map_region_size : undefined,
    };
  }

  /** Adds the accidents, then calls `addAgents`, and then adds the traffic. That is MetaDrive's order of draws. */
  populate(engine: Engine, lottery: Random, addAgents: () => void): void {
    const config = this.#config, spec = this.#trafficSpec;
    if (config.random_traffic) this.#shuffler ??= new Random(lottery.clone().randint(0, 2 ** 31));
    const random = new Random(config.random_traffic ? this.#shuffler!.randint(0, 2 ** 31) : engine.seed);
    const accidents = { probability: config.accident_prob, fixed: config.static_traffic_object, trafficRandom: random };
    const blocked = config.accident_prob > NEGLIGIBLE ? addAccidents(engine, { ...accidents, spec }) : new Set<Lane>();
    addAgents();
    if (config.traffic_density < NEGLIGIBLE) return;
    engine.directors.push(
      new Traffic(engine, random, {
        density: config.traffic_density,
        mode: config.traffic_mode,
        oncoming: config.need_inverse_traffic,
        spec,
        fixedModel: "vehicle_model" in config.traffic_vehicle_config,
        blocked,
      }),
    );
  }

  /** Forgets past episodes. */
  close(): void {
    this.#shuffler = this.#prepared = null;
  }

  exchange(tape: Tape): void {
    this.#shuffler = tape.data(this.#shuffler);
  }
}

registerBuiltIns(PGBlockDistConfig);
