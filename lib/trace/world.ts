import { existsSync, readdirSync, statSync } from "node:fs";
import { ArgumentError, describe } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { Logger, type LogLevel } from "../core/log.ts";
import { Random } from "../core/random.ts";
import { checkOptions } from "../core/suggest.ts";
import { loadHdf5 } from "../formats/hdf5.ts";
import { Car, type InitialDynamics } from "./car.ts";
import type { CarConfig } from "./car_config.ts";
import { Trace, type TraceConfig } from "./trace.ts";

/** Options of a {@linkcode World}. */
export interface WorldOptions {
  /** This world's own log level. By default it follows `setLevel`. */
  logLevel?: LogLevel | null;
}

function foldersOf(paths: readonly PathLike[] | PathLike): string[] {
  const list = typeof paths === "string" || paths instanceof URL ? [paths] : paths;
  if (Array.isArray(list) && list.length > 0) return list.map(toPath);
  throw new ArgumentError(
    `Cannot open a world with no trace path: expected a list of folders, got ${describe(paths)}.`,
  );
}

/** Loads what is needed to read these traces synchronously. */
export async function prepareTraces(paths: readonly PathLike[] | PathLike): Promise<void> {
  const files = foldersOf(paths).flatMap((path) =>
    existsSync(path) && statSync(path).isDirectory() ? readdirSync(path) : []
  );
  if (files.some((file) => /\.h5$/i.test(file))) await loadHdf5();
}

/** Recorded drives, and the cars that drive near them. */
export class World implements Disposable {
  /** The drives. */
  readonly traces: readonly Trace[];
  /** The cars, in the order of their spawning. */
  readonly agents: Car[] = [];
  /** Where it and its sensors log. */
  readonly logger: Logger;
  #random!: Random;

  /** Loads the decoders that the traces need, and opens them. All that follows is synchronous. */
  static async open(
    tracePaths: readonly PathLike[] | PathLike,
    traceConfig: Partial<TraceConfig> = {},
    options: WorldOptions = {},
  ): Promise<World> {
    await prepareTraces(tracePaths);
    return new World(tracePaths, traceConfig, options);
  }

  /** Prefer {@linkcode World.open}: HDF5 files, such as a lidar's, can only be read after it has run once. */
  constructor(
    tracePaths: readonly PathLike[] | PathLike,
    traceConfig: Partial<TraceConfig> = {},
    options: WorldOptions = {},
  ) {
    checkOptions("open a world", options, ["logLevel"]);
    this.logger = new Logger("trace", options.logLevel);
    this.traces = foldersOf(tracePaths).map((path) => new Trace(path, traceConfig));
    for (const { tracePath, numOfFrames, segments } of this.traces) {
      this.logger.debug(`Opened "${tracePath}": ${numOfFrames} frames in ${segments.length} segments.`);
    }
    this.setSeed(0);
  }

  /** The seed of starting places and of sensor noise. It is 0 at first. */
  get seed(): number {
    return this.#random.seed;
  }

  /** Restarts every draw from a seed. Sensors take theirs at the next reset. */
  setSeed(seed: number): void {
    this.#random = new Random(seed);
    for (const trace of this.traces) trace.setSeed(this.#random);
  }

  /** A generator of its own for a sensor, drawn from this world's. */
  spawnRandom(): Random {
    return new Random(this.#random.randint(0, 2 ** 31));
  }

  /** Adds a car. It has no place until a reset. */
  spawnAgent(config: Partial<CarConfig> = {}): Car {
    const car = new Car(this, config);
    this.agents.push(car);
    return car;
  }

  /** Draws a trace by its length, and a place in it. */
  sampleNewLocation(): [traceIndex: number, segmentIndex: number, frameIndex: number] {
    const index = this.#random.choice([...this.traces.keys()], this.traces.map((trace) => trace.numOfFrames));
    const segment = this.traces[index].findSegmentReset();
    return [index, segment, this.traces[index].findFrameReset(segment)];
  }

  /** Puts every car at one new place, and runs its sensors. `initialDynamicsFn` moves cars from there, by their ids. */
  reset(options: { initialDynamicsFn?: Record<string, InitialDynamics> } = {}): void {
    checkOptions("reset a world", options, ["initialDynamicsFn"]);
    const { initialDynamicsFn: movers = {} } = options, place = this.sampleNewLocation();
    checkOptions("move cars by their ids", movers, this.agents.map((car) => car.id));
    for (const car of this.agents) car.reset(...place, { initialDynamicsFn: movers[car.id], stepSensors: false });
    for (const car of this.agents) car.stepSensors();
  }

  /** Closes every file that a sensor holds. A later capture opens them again. */
  close(): void {
    for (const car of this.agents) for (const sensor of car.sensors) sensor.close();
  }

  /** Closes every file that a sensor holds. */
  [Symbol.dispose](): void {
    this.close();
  }
}
