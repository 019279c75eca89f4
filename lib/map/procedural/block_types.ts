import { ConfigError } from "../../core/errors.ts";
import { didYouMean } from "../../core/suggest.ts";
import { merge, split } from "./blocks/bottlenecks.ts";
import { intersection, tIntersection, withUTurns } from "./blocks/intersections.ts";
import { parkingLot } from "./blocks/parking_lot.ts";
import { bidirectional, curve, straight, tollGate } from "./blocks/plain.ts";
import { inRamp, outRamp } from "./blocks/ramps.ts";
import { roundabout } from "./blocks/roundabout.ts";
import type { Draft } from "./draft.ts";

/** Turns a draw in [0, 1) into a parameter. As in MetaDrive, one draw sets all the parameters of a block. */
type Parameter = (draw: number) => number;

const between = (low: number, high: number): Parameter => (draw) => Math.fround(low + (high - low) * draw);
const whole = (low: number, high: number): Parameter => (draw) => Math.floor(low + (high + 1 - low) * draw);
const fixed = (value: number): Parameter => () => value;

/** A kind of block. */
export interface BlockType {
  /** Its letter in the `map` key. */
  readonly id: string;
  /** Its name in {@linkcode PGBlockDistConfig}. */
  readonly name: string;
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** The parameters that are never drawn, and that a plan may give. */
  readonly extras?: readonly string[];
  /** Lays its roads. */
  build(draft: Draft): void;
}

const LENGTH = { length: between(40, 80) };
const RAMP = { length: between(20, 40), extension_length: between(20, 40) };
const CROSSING = { radius: fixed(10), change_lane_num: whole(0, 1), decrease_increase: whole(0, 1) };
const TEE = { ...CROSSING, t_type: whole(0, 2) };
const NECK = { length: between(20, 50), lane_num: whole(1, 2), bottle_len: fixed(20), solid_center_line: fixed(0) };
const CURVE = { ...LENGTH, radius: between(25, 60), angle: between(45, 135), dir: whole(0, 1) };
const RING = { exit_radius: between(5, 15), inner_radius: between(15, 45), angle: fixed(60) };
const LOT = { one_side_vehicle_number: whole(2, 10), radius: fixed(4), length: fixed(8) };
const ARMS = ["arm_length"], TURNS = [...ARMS, "u_turns"];

const BLOCK_TYPES: readonly BlockType[] = [
  { id: "S", name: "Straight", parameters: LENGTH, build: straight },
  { id: "C", name: "Curve", parameters: CURVE, build: curve },
  { id: "r", name: "InRampOnStraight", parameters: RAMP, build: inRamp },
  { id: "R", name: "OutRampOnStraight", parameters: RAMP, build: outRamp },
  { id: "X", name: "StdInterSection", parameters: CROSSING, extras: TURNS, build: intersection },
  { id: "U", name: "StdInterSectionWithUTurn", parameters: CROSSING, extras: ARMS, build: withUTurns },
  { id: "T", name: "StdTInterSection", parameters: TEE, extras: TURNS, build: tIntersection },
  { id: "O", name: "Roundabout", parameters: RING, extras: ARMS, build: roundabout },
  { id: "y", name: "Merge", parameters: NECK, build: merge },
  { id: "Y", name: "Split", parameters: NECK, build: split },
  { id: "B", name: "Bidirection", parameters: LENGTH, build: bidirectional },
  { id: "P", name: "ParkingLot", parameters: LOT, build: parkingLot },
  { id: "$", name: "TollGate", parameters: NECK, build: tollGate },
];

/** The kind of block with this letter or name. */
export function blockType(key: string): BlockType {
  const type = BLOCK_TYPES.find(({ id, name }) => key === id || key === name);
  if (type) return type;
  const hint = key.length > 1 ? didYouMean(key, BLOCK_TYPES.map(({ name }) => name)) : "";
  const known = BLOCK_TYPES.map(({ id, name }) => `${id} (${name})`).join(", ");
  throw new ConfigError(
    `Cannot build the block ${JSON.stringify(key)}: there is no such block.${hint} The blocks are ${known}.`,
  );
}

/** The odds of each kind of block in a map given by a count. Subclass it, and name it in `block_dist_config`. */
export class PGBlockDistConfig {
  /** A block that would leave the road with more lanes than this is drawn again. */
  static MAX_LANE_NUM: number = 5;
  /** A block that would leave the road with fewer lanes than this is drawn again. */
  static MIN_LANE_NUM: number = 1;
  /** The weight of each kind, by name or letter. Their order affects which map a seed gives. */
  static BLOCK_TYPE_DISTRIBUTION_V2: Readonly<Record<string, number>> = {
    Curve: 0.3,
    Straight: 0.1,
    InRampOnStraight: 0.1,
    OutRampOnStraight: 0.1,
    StdInterSection: 0.15,
    StdTInterSection: 0.15,
    Roundabout: 0.1,
  };
}

/** The values of a {@linkcode PGBlockDistConfig}. */
export type BlockOdds = Omit<typeof PGBlockDistConfig, "prototype">;
