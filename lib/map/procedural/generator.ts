import { ConfigError, describe } from "../../core/errors.ts";
import { Random } from "../../core/random.ts";
import { didYouMean, quoteAll } from "../../core/suggest.ts";
import { ArcLane } from "../arc_lane.ts";
import { type BlockOdds, type BlockType, blockType } from "./block_types.ts";
import { Obstacles } from "./clearance.ts";
import { Draft, type Socket } from "./draft.ts";

/** How many sizes a block tries before the search goes back to the block before it. */
const SIZES = 5;

/** The search gives up after this many tries, and this many more for each block. */
const TRIES = 4000, TRIES_PER_BLOCK = 200;

/** A chain of blocks, and how many toll booths were built on the way to it, kept or not. */
export interface Layout {
  drafts: Draft[];
  boothsBuilt: number;
}

/** A block's own seed is below this. */
const BLOCK_SEEDS = 10_000;

/** The draw of each try of each block seed, or 0 until it is needed. It spares seeding two generators for a try. */
const draws = new Float64Array(BLOCK_SEEDS * SIZES);

function drawOf(seed: number, attempt: number): number {
  const random = new Random(seed);
  // MetaDrive draws one size that it never builds.
  for (let i = 0; i <= attempt; i++) random.randint(0, 1e6);
  return new Random(random.randint(0, 1e6)).random();
}

/** A block in the making: its kind and socket are settled, and it tries one size after another. */
class Candidate {
  readonly #type: BlockType;
  readonly #entry: Socket;
  readonly #seed: number;
  tries = 0;

  constructor(type: BlockType, entry: Socket, seed: number) {
    this.#type = type;
    this.#entry = entry;
    this.#seed = seed;
  }

  build(place: number, obstacles: Obstacles | null, overrides: Record<string, number> = {}): Draft {
    const type = this.#type, attempt = this.tries++, parameters: Record<string, number> = {};
    const draw = draws[this.#seed * SIZES + attempt] ||= drawOf(this.#seed, attempt);
    for (const name in type.parameters) parameters[name] = type.parameters[name](draw);
    const draft = new Draft(type.id, place, this.#entry, Object.assign(parameters, overrides), obstacles);
    type.build(draft);
    return draft;
  }
}

/** One block of a map that is laid out by hand. */
export interface BlockPlan {
  /** Its letter. */
  id: string;
  /** Sizes that replace the drawn ones. */
  parameters?: Record<string, number>;
  /** Which exit of the block before it to build on, from the right. 0 by default. */
  exit?: number;
}

/** Chains the given blocks, each on an exit of the one before, with no search. */
export function layOut(first: Draft, plans: readonly BlockPlan[]): Layout {
  const drafts = [first];
  for (const { id, parameters = {}, exit = 0 } of plans) {
    const refuse = (reason: string): never => {
      throw new ConfigError(`Cannot build block ${drafts.length} (${JSON.stringify(id)}): ${reason}`);
    };
    const socket = drafts.at(-1)!.sockets[exit] ?? refuse(`the block before it has no exit ${exit}.`);
    const type = blockType(id), known = [...Object.keys(type.parameters), ...type.extras ?? []];
    for (const name of Object.keys(parameters).filter((name) => !known.includes(name))) {
      refuse(`it has no parameter "${name}".${didYouMean(name, known) || ` It has ${quoteAll(known)}.`}`);
    }
    const draft = new Candidate(type, socket, 1).build(drafts.length, null, parameters);
    for (const lane of [...draft.roads, ...draft.tapers].flatMap((road) => road.lanes)) {
      if (lane.length > 1e-6 && !(lane instanceof ArcLane && (lane.radius < 0 || lane.angle < 0))) continue;
      refuse(`the sizes ${describe(draft.parameters)} leave no room for one of its lanes.`);
    }
    drafts.push(draft);
  }
  return { drafts, boothsBuilt: drafts.flatMap((draft) => draft.booths).length };
}

/** Searches, depth first, for a chain of blocks that never crosses itself. `blocks` is a count, or their letters. */
export function search(first: Draft, blocks: number | string, seed: number, odds: BlockOdds): Layout {
  const sequence = typeof blocks === "string" ? [...blocks].map(blockType) : null,
    count = sequence?.length ?? Number(blocks);
  const weighted = Object.entries(odds.BLOCK_TYPE_DISTRIBUTION_V2).filter(([, weight]) => weight > 0);
  const types = weighted.map(([name]) => blockType(name)), weights = weighted.map(([, weight]) => weight);
  if (!sequence && types.length === 0) {
    throw new ConfigError("Cannot draw blocks: block_dist_config gives none a weight above 0.");
  }

  const random = new Random(seed), drafts = [first], obstacles = new Obstacles(), candidates: Candidate[] = [];
  obstacles.push(first.roads);
  let boothsBuilt = 0, stuck = { place: 0, reason: "" };
  for (let tries = 0; drafts.length <= count; tries++) {
    if (tries > TRIES + TRIES_PER_BLOCK * count) {
      throw new ConfigError(`Cannot generate the map ${JSON.stringify(blocks)} for seed ${seed}: ${stuck.reason}`);
    }
    const place = drafts.length;
    if (candidates.length < place) {
      const type = sequence?.[place - 1] ?? random.choice(types, weights);
      candidates.push(new Candidate(type, random.choice(drafts[place - 1].sockets), random.randint(0, BLOCK_SEEDS)));
    }
    const candidate = candidates[place - 1];
    if (candidate.tries === SIZES) {
      candidates.pop();
      if (place === 1) continue;
      drafts.pop();
      obstacles.pop();
      continue;
    }
    const draft = candidate.build(place, obstacles), lanes = draft.sockets[0].lanes.length;
    const lanesFit = lanes >= odds.MIN_LANE_NUM && lanes <= odds.MAX_LANE_NUM;
    boothsBuilt += draft.booths.length;
    if (draft.clear && lanesFit) {
      drafts.push(draft);
      if (place < count) obstacles.push(draft.roads);
    } else if (place >= stuck.place) {
      const fault = lanesFit
        ? "always runs into an earlier one. Use fewer blocks, or more straights."
        : `would leave ${lanes} lanes, and a road may have ${odds.MIN_LANE_NUM} to ${odds.MAX_LANE_NUM}. Change lane_num or the blocks.`;
      stuck = { place, reason: `block ${place} ("${draft.id}") ${fault}` };
    }
  }
  return { drafts, boothsBuilt };
}
