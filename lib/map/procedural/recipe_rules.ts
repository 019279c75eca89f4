/** What a generated map may be asked for, whether by a config, a recording or a call. */
import { ConfigError, describe } from "../../core/errors.ts";
import {
  either,
  integer,
  isPlainObject,
  listOf,
  number,
  positive,
  type Rule,
  STRING,
  tuple,
} from "../../core/rules.ts";
import { checkOptions } from "../../core/suggest.ts";

/** The most blocks in a generated map. */
const MAX_BLOCKS = 1000;

/** The blocks of a generated map. */
export const BLOCKS: Rule = either(integer(0, MAX_BLOCKS), {
  expected: `up to ${MAX_BLOCKS} block letters`,
  test: (value) => typeof value === "string" && value.length <= MAX_BLOCKS,
});

/** The sizes of a generated map. */
export const MAP_RULES = { lane_width: number(2, 10), lane_num: integer(1, 20), exit_length: number(11, 10_000) };

/** A world position. */
export const POINT: Rule = tuple("[x, y]", number(-1e8, 1e8), number(-1e8, 1e8));

const SIZE = number(0, 10_000);
const COUNTS = new Map([
  ["lane_num", integer(0, 20)],
  ["one_side_vehicle_number", integer(0, 1000)],
  ["t_type", integer(0, 2)],
]);

const PLANS = listOf({
  expected: "a block",
  test: (plan) =>
    isPlainObject(plan) && Object.keys(plan).every((key) => ["id", "parameters", "exit"].includes(key)) &&
    STRING.test(plan.id) && integer(0).test(plan.exit ?? 0) &&
    (plan.parameters === undefined || isPlainObject(plan.parameters)) &&
    Object.entries(plan.parameters ?? {}).every(([name, value]) => (COUNTS.get(name) ?? SIZE).test(value)),
});

const ODDS: Rule = {
  expected: "weights of at least 0 in BLOCK_TYPE_DISTRIBUTION_V2, and integers as MIN_LANE_NUM and MAX_LANE_NUM",
  test(odds) {
    const { BLOCK_TYPE_DISTRIBUTION_V2: weights, MIN_LANE_NUM, MAX_LANE_NUM } = Object(odds);
    return isPlainObject(weights) && Object.values(weights).every(number(0).test) &&
      [MIN_LANE_NUM, MAX_LANE_NUM].every(Number.isInteger);
  },
};

/** The rule of each field of a `MapRecipe`. */
export const RECIPE_RULES: Record<string, Rule> = {
  blocks: either(BLOCKS, {
    expected: `up to ${MAX_BLOCKS} of { id, parameters, exit }, with sizes from 0 to 10000, up to 20 lanes and a ` +
      "t_type of 0, 1 or 2",
    test: (plans) => Array.isArray(plans) && plans.length <= MAX_BLOCKS && PLANS.test(plans),
  }),
  seed: integer(),
  laneNum: MAP_RULES.lane_num,
  laneWidth: MAP_RULES.lane_width,
  exitLength: MAP_RULES.exit_length,
  start: POINT,
  odds: ODDS,
  cullTo: positive(),
};

/** Refuses a recipe with an unknown field, or one out of its range. Only `blocks` must be given. */
export function checkRecipe(recipe: object): void {
  checkOptions("generate a map", recipe, Object.keys(RECIPE_RULES));
  for (const [key, rule] of Object.entries(RECIPE_RULES)) {
    const value = Reflect.get(recipe, key);
    if (value === undefined ? key !== "blocks" : rule.test(value)) continue;
    throw new ConfigError(`Cannot generate a map: expected ${rule.expected} as ${key}, got ${describe(value)}.`);
  }
}
