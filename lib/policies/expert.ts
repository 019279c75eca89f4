import { ArgumentError, describe, FileError } from "../core/errors.ts";
import { type PathLike, readBytes, toPath } from "../core/files.ts";
import { formatShape } from "../core/indexing.ts";
import type { NdArray } from "../core/ndarray.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import type { BaseConfig } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import { NodeNetworkNavigation } from "../engine/node_navigation.ts";
import { type Action, BasePolicy, type Driver } from "../engine/policy.ts";
import { Vehicle } from "../engine/vehicle.ts";
import { VEHICLE_DEFAULT_CONFIG } from "../engine/vehicle_config.ts";
import { decodeNpz } from "../formats/npz.ts";
import type { Vec2 } from "../geometry/vector.ts";
import { LidarStateObservation } from "../observations/lidar_state_observation.ts";
import type { StateLayout } from "../observations/state_observation.ts";
import { type Layer, Network } from "./network.ts";

/** The weights that `deno task train` made. */
export const BUNDLED_DRIVER: URL = new URL("./driver.npz", import.meta.url);

/** What a trained driver sees, whatever the env's own observation is. */
const LAYOUT: StateLayout = {
  lidar: { ...VEHICLE_DEFAULT_CONFIG.lidar, num_others: 4 },
  side_detector: VEHICLE_DEFAULT_CONFIG.side_detector,
  lane_line_detector: VEHICLE_DEFAULT_CONFIG.lane_line_detector,
  navigation_module: NodeNetworkNavigation,
  random_agent_model: false,
};
/** How many numbers that is. */
export const DRIVER_INPUTS = 275;
/** MetaDrive's expert was trained when these entries, the checkpoints' sideways offsets, ran the other way. */
export const MIRRORED = [10, 15];
/** What the layers are called in a driver's file. */
export const LAYER_NAMES = ["default_policy/fc_1", "default_policy/fc_2", "default_policy/fc_out"];

function layersOf(arrays: Map<string, NdArray>, source: string): Layer[] {
  let inputs = DRIVER_INPUTS;
  return LAYER_NAMES.map((name) => {
    const [kernel, bias] = ["kernel", "bias"].map((part) => {
      const array = arrays.get(`${name}/${part}`);
      if (array?.astype("float32").data.every(Number.isFinite)) return array;
      const fault = array ? "holds a value that is not finite" : "is missing";
      throw new FileError(`Cannot use ${source} as a driver: "${name}/${part}" ${fault}.`);
    });
    if (kernel.ndim !== 2 || kernel.shape[0] !== inputs || kernel.shape[1] !== bias.size || bias.size < 2) {
      throw new FileError(
        `Cannot use ${source} as a driver: "${name}" has a kernel of shape ${
          formatShape(kernel.shape)
        } and a bias of ` +
          `shape ${formatShape(bias.shape)}, and it should take ${inputs} inputs.`,
      );
    }
    inputs = bias.size;
    return { kernel, bias };
  });
}

function readNetwork(path: PathLike): Network {
  const source = `"${toPath(path)}"`;
  return new Network(layersOf(decodeNpz(readBytes(path, "a driver"), source), source));
}

let bundled: Network | undefined;

/**
 * A trained driver: the bundled one, or one from a `.npz` file in the form of MetaDrive's expert. The function that it
 * returns gives the mean action for any vehicle on a route, and makes its own observation.
 *
 * ```ts
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ log_level: "ERROR" });
 * const driver = loadExpert();
 * env.reset();
 * env.step(driver(env.agent));
 * ```
 */
export function loadExpert(path?: PathLike): (vehicle: Vehicle) => Vec2 {
  const network = path === undefined ? bundled ??= readNetwork(BUNDLED_DRIVER) : readNetwork(path);
  const input = new Float32Array(DRIVER_INPUTS);
  const observations = new WeakMap<Engine, LidarStateObservation>();
  return (vehicle) => {
    if (!(vehicle instanceof Vehicle && vehicle.navigation instanceof NodeNetworkNavigation)) {
      const got = vehicle instanceof Vehicle ? "one with other navigation" : describe(vehicle);
      throw new ArgumentError(`Cannot drive: expected a vehicle on a route of roads, such as env.agent, got ${got}.`);
    }
    const { engine } = vehicle;
    if (!observations.has(engine)) observations.set(engine, new LidarStateObservation(engine, LAYOUT));
    observations.get(engine)!.write(vehicle, input);
    for (const index of MIRRORED) input[index] = 1 - input[index];
    const output = network.forward(input);
    return [output[0], output[1]];
  };
}

const drivers = new WeakMap<BaseConfig, Driver>();

/** The driver that a config's `expert_driver` names. A file is read once for each env. */
export function driverOf(config: BaseConfig): Driver {
  const given = config.expert_driver;
  if (typeof given === "function") return given;
  return drivers.get(config) ?? drivers.set(config, loadExpert(given ?? undefined)).get(config)!;
}

/** Hands the car to the driver that `expert_driver` names, or to the bundled one. */
export class ExpertPolicy extends BasePolicy {
  readonly #driver = driverOf(this.config);

  /** {@inheritDoc} */
  act(): Action {
    return this.#driver(this.vehicle);
  }
}

registerBuiltIns(ExpertPolicy);
