import { ArgumentError } from "../../core/errors.ts";
import { checkByRules } from "../../core/options.ts";
import { BOOLEAN, listOf, optional } from "../../core/rules.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import {
  LIGHTS,
  TrafficLightController,
  type TrafficLightGroupState,
  TrafficLightStateMachine,
} from "../controls/light_controller.ts";
import { planLights } from "../controls/light_plan.ts";
import { Stopline } from "../controls/stopline.ts";
import type { Lane } from "../lane.ts";
import type { Road } from "../road.ts";
import { RoadMap } from "../road_map.ts";
import type { Lanelet } from "./lanelet.ts";
import { checkLaneletMap, type LaneletMap } from "./lanelet_map.ts";
import { roadsOf, TWIN_MARK } from "./town_roads.ts";
import { setLineTypes, townScenery } from "./town_scenery.ts";
import { stopsOfLines, stopsOfRules } from "./town_stops.ts";
import { drawnLeftHanded, linkTracks, tracksOf } from "./tracks.ts";

/** What a town has besides its lanelets. */
export interface TownOptions {
  /** Whether y runs to the right of x. By default it does if the file's centre lines run against their lanelets. */
  leftHanded?: boolean | null;
  /** Its stop lines. With none, the lanelets' regulatory elements give them. */
  stoplines?: readonly Stopline[];
  /** The timing of its lights. Lights that it leaves out get a plain cycle. */
  lights?: TrafficLightController | null;
}

const RULES = {
  leftHanded: optional(BOOLEAN),
  stoplines: listOf({ expected: "a Stopline", test: (line) => line instanceof Stopline }),
  lights: LIGHTS,
};

/**
 * A Lanelet2 map as a lane network to drive on.
 *
 * The simulator's world is right-handed, so a left-handed town is mirrored: y and all angles are negated. Its traffic
 * then keeps to the side that its makers meant, and cameras see it as they did.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { findMapConfig } from "@roadbook/sim";
 *
 * const town = new TownMap(findMapConfig("roadbook_town")!.laneletMap!), [lane] = town.lanes;
 * assert.equal(town.laneletOf(lane).distanceTo(...town.toMapFrame(lane.position(1, 0))), 0);
 * ```
 */
export class TownMap extends RoadMap {
  /** The map that it was made from. */
  readonly laneletMap: LaneletMap;
  /** Whether the world's y is the negative of the file's. */
  readonly mirrored: boolean;
  readonly #lanelets: Map<Lane, Lanelet>;
  readonly #givenPhases: (readonly TrafficLightGroupState[])[];
  #phases: (readonly TrafficLightGroupState[])[] | undefined;

  /** Makes a lane of each way in which a car may drive each lanelet. */
  constructor(laneletMap: LaneletMap, options: TownOptions = {}) {
    checkLaneletMap(laneletMap);
    checkByRules("make a TownMap", options, RULES);
    const { stoplines = [], lights } = options, drawn = drawnLeftHanded(laneletMap);
    const mirrored = options.leftHanded ?? drawn ?? false, tracks = tracksOf(laneletMap, drawn ?? mirrored, mirrored);
    if (tracks.length === 0) {
      throw new ArgumentError(
        `Cannot drive on this map: it has ${laneletMap.lanelets.size} lanelets, and none that cars may use.`,
      );
    }
    linkTracks(tracks);
    const roads = roadsOf(tracks);
    setLineTypes(tracks);
    const stopPoints = stoplines.length > 0
      ? stopsOfLines(stoplines, tracks, mirrored)
      : stopsOfRules(laneletMap, tracks, mirrored);
    super({ roads, stopPoints, linked: true, scenery: () => townScenery(laneletMap, tracks, mirrored) });
    this.laneletMap = laneletMap;
    this.mirrored = mirrored;
    this.#lanelets = new Map(tracks.map(({ lane, lanelet }) => [lane, laneletMap.lanelets.get(lanelet.id)!]));
    this.#givenPhases = lights?.trafficFsms.map((group) => group.states) ?? [];
  }

  /** The roads that start at a node. */
  override roadsFrom(node: string): readonly Road[] {
    return super.roadsFrom(String(node).replace(TWIN_MARK, ""));
  }

  /** The lanelet that a lane was made from. */
  laneletOf(lane: Lane): Lanelet {
    const lanelet = this.#lanelets.get(lane);
    if (!lanelet) throw new ArgumentError("Cannot find the lanelet of a lane that is not of this map.");
    return lanelet;
  }

  /** A position in the world as one in the town's files, or the other way round. */
  toMapFrame([x, y]: Readonly<Vec2>): Vec2 {
    return [x, this.mirrored ? -y : y];
  }

  /** A new controller of all its lights, in a random state. */
  makeLights(): TrafficLightController {
    if (!this.#phases) {
      const timed = new Set(this.#givenPhases.flat().flatMap((phase) => Object.keys(phase.actorStates)));
      const others = this.stopPoints.filter(({ kind, id }) => kind === "light" && !timed.has(id));
      this.#phases = [...this.#givenPhases, ...planLights(others)];
    }
    return new TrafficLightController(this.#phases.map((states) => new TrafficLightStateMachine(states)));
  }
}
