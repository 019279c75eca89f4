import { integer, positive, type Rule } from "../core/rules.ts";

/** A car's build. Lengths are in metres. */
export interface CarConfig {
  /** Bumper to bumper. */
  length: number;
  /** Side to side. */
  width: number;
  /** The distance between the axles. */
  wheel_base: number;
  /** The steering wheel's angle over the tyres'. */
  steering_ratio: number;
  /** Whether `road` gives the recorded path. */
  lookahead_road: boolean;
  /** The most frames in `road`. Half of them lie ahead. */
  road_buffer_size: number;
}

/** The defaults of {@linkcode CarConfig}. */
export const CAR_DEFAULTS: CarConfig = {
  length: 5,
  width: 2,
  wheel_base: 2.78,
  steering_ratio: 14.7,
  lookahead_road: false,
  road_buffer_size: 200,
};

/** What the keys of {@linkcode CarConfig} accept. */
export const CAR_RULES: Record<string, Rule> = {
  length: positive(),
  width: positive(),
  wheel_base: positive(),
  steering_ratio: positive(),
  road_buffer_size: integer(1),
};
