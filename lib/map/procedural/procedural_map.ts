import { LruCache } from "../../core/lru.ts";
import { checkByRules } from "../../core/options.ts";
import { BOOLEAN } from "../../core/rules.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import type { Lane } from "../lane.ts";
import type { Road } from "../road.ts";
import { type Block, RoadMap, type RoadMapParts } from "../road_map.ts";
import { type BlockOdds, PGBlockDistConfig } from "./block_types.ts";
import { firstBlock } from "./blocks/plain.ts";
import type { Draft } from "./draft.ts";
import { type BlockPlan, type Layout, layOut, search } from "./generator.ts";
import { marksOf, sceneryOf } from "./paint.ts";
import { checkRecipe } from "./recipe_rules.ts";

/** All that decides a generated map. */
export interface MapRecipe {
  /** How many blocks follow the first, or their letters, or the blocks with their sizes. */
  blocks: number | string | readonly BlockPlan[];
  /** The scenario's seed. 0 by default. */
  seed?: number;
  /** Lanes each way. 3 by default. */
  laneNum?: number;
  /** In metres. 3.5 by default. */
  laneWidth?: number;
  /** The length of the first block, in metres. 50 by default. */
  exitLength?: number;
  /** Where the first block's rightmost lane starts. */
  start?: Readonly<Vec2>;
  /** The odds of each kind of block. */
  odds?: BlockOdds;
  /** Drops the blocks from the first one that leaves a square of this side about the origin, in metres. */
  cullTo?: number;
}

/** A map made of blocks. */
export class PGMap extends RoadMap {
  /** Lanes each way in the first block. */
  readonly laneNum: number;
  /** In metres. */
  readonly laneWidth: number;
  /**
   * How many toll booths the generator built, kept or not. MetaDrive spends a seed on each, so an episode must too.
   * @internal
   */
  readonly boothsBuilt: number;
  /** What it was generated from, as plain data. */
  readonly recipe: MapRecipe;

  /** Use {@linkcode generateMap}. */
  constructor({ drafts, boothsBuilt }: Layout, recipe: MapRecipe) {
    const blocks = drafts.map((draft, i) => finish(draft, i > 0 ? draft.entry.out : null, drafts[i + 1]));
    const roads = [...blocks.flatMap((block) => block.roads), ...drafts.flatMap((draft) => draft.tapers)];
    const lanes = roads.flatMap((road) => road.lanes), booths = drafts.flatMap((draft) => draft.booths);
    const strays = new Set(drafts.flatMap((draft) => draft.strays)), built = lanes.filter((lane) => !strays.has(lane));
    super({ roads, blocks, booths, ...looksOf(built) });
    this.laneNum = roads[0].lanes.length;
    this.laneWidth = lanes[0].width;
    this.boothsBuilt = boothsBuilt;
    this.recipe = recipe;
  }
}

/** The closures live as long as the map, so they are made where they cannot hold on to the drafts. */
function looksOf(lanes: readonly Lane[]): Pick<RoadMapParts, "scenery" | "marks"> {
  return { scenery: () => sceneryOf(lanes), marks: () => marksOf(lanes) };
}

function finish(draft: Draft, entry: Road | null, next: Draft | undefined): Block {
  // Roads are listed node by node, as in MetaDrive, because traffic is drawn from them in this order.
  const roads = [...Map.groupBy(draft.roads, (road) => road.from).values()].flat();
  const respawnRoads = draft.respawnRoads.filter((road) => road !== next?.entry.back);
  const spawnRoads = draft.spawnRoads(roads.filter((road) => !road.oncoming), respawnRoads);
  const exits = draft.sockets.map((socket) => socket.out);
  return { id: draft.id, parameters: draft.parameters, roads, entry, exits, spawnRoads, respawnRoads };
}

function build(recipe: MapRecipe): PGMap {
  const { blocks, seed = 0, laneNum = 3, laneWidth = 3.5, exitLength = 50, start = [0, 0], odds, cullTo } = recipe;
  const first = firstBlock(start, laneNum, laneWidth, exitLength);
  const layout = typeof blocks === "object"
    ? layOut(first, blocks)
    : search(first, blocks, seed, odds ?? PGBlockDistConfig);
  if (cullTo !== undefined) {
    const leaves = (road: Road): boolean =>
      road.lanes.some((lane) => lane.outline().some((xy) => Math.abs(xy) > cullTo / 2));
    const outside = layout.drafts.findIndex((draft, i) => i > 0 && draft.roads.some(leaves));
    if (outside > 0) layout.drafts.length = outside;
  }
  return new PGMap(layout, recipe);
}

function keyOf(recipe: MapRecipe): string {
  const { BLOCK_TYPE_DISTRIBUTION_V2, MIN_LANE_NUM, MAX_LANE_NUM } = recipe.odds ?? PGBlockDistConfig;
  return JSON.stringify({ ...recipe, odds: { BLOCK_TYPE_DISTRIBUTION_V2, MIN_LANE_NUM, MAX_LANE_NUM } });
}

/** Whether a recipe gives this map. */
export function isMapOf(recipe: MapRecipe, map: PGMap): boolean {
  return keyOf(recipe) === keyOf(map.recipe);
}

/** The most lanes that cached maps hold between them: some 250 maps of three blocks. */
export const MAP_CACHE_LANES = 25_000;

/** Maps never change, so all envs share them. */
export const mapCache: LruCache<string, PGMap> = new LruCache(MAP_CACHE_LANES, (map) => map.lanes.length);

/**
 * The map that MetaDrive generates from the same seed and settings. It is cached, unless `store` is false.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const map = generateMap({ blocks: "SCX", seed: 4, laneNum: 2 });
 * assert.deepEqual(map.blocks.map((block) => block.id), ["I", "S", "C", "X"]);
 * ```
 */
export function generateMap(recipe: MapRecipe, options: { store?: boolean } = {}): PGMap {
  checkRecipe(recipe);
  checkByRules("generate a map", options, { store: BOOLEAN });
  const key = keyOf(recipe), make = (): PGMap => build(JSON.parse(key));
  return options.store === false ? make() : mapCache.getOrMake(key, make);
}
