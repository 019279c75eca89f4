import type { Random } from "../../core/random.ts";
import type { Tape } from "../../core/tape.ts";
import { TrafficLightController } from "../../map/controls/light_controller.ts";
import type { TownMap } from "../../map/lanelet/town_map.ts";
import type { StopPoint } from "../../map/scenery.ts";
import type { Director, Engine } from "../engine.ts";
import { lightAt, type LightState, type TrafficLight } from "../lights.ts";

/** Runs a town's lights, and shows them in `engine.lights`. */
export class TownLights implements Director {
  /** What times them. It may be set by hand, and the lights follow at the next step. */
  readonly controller: TrafficLightController;
  readonly #engine: Engine;
  readonly #lights = new Map<StopPoint, TrafficLight>();
  /** The phase of each group that the lights show. */
  #shown: unknown[] = [];

  /** Starts each group at a random moment of its cycle. With no generator, there are no lights. */
  constructor(engine: Engine, map: TownMap, random: Random | null) {
    this.#engine = engine;
    this.controller = random ? map.makeLights() : new TrafficLightController([]);
    if (!random) return;
    for (const group of this.controller.trafficFsms) {
      group.setTo(0, Infinity);
      group.tick(random.random() * group.states.reduce((sum, { duration }) => sum + duration, 0));
    }
    for (const stop of map.stopPoints) if (stop.kind === "light") this.#lights.set(stop, lightAt(stop));
    engine.lights = [...this.#lights.values()];
    this.#show();
  }

  #show(): void {
    const groups = this.controller.trafficFsms;
    if (groups.every((group, i) => group.currentState === this.#shown[i])) return;
    this.#shown = groups.map((group) => group.currentState);
    const colours = this.controller.currentState;
    for (const light of this.#lights.values()) {
      const colour = colours[light.id] ?? "none";
      light.state = colour === "none" ? "unknown" : colour;
    }
  }

  /** What a stop point's light shows. It is unknown at a sign, and at a light that is off. */
  stateOf(stop: StopPoint): LightState {
    return this.#lights.get(stop)?.state ?? "unknown";
  }

  beforeStep(): void {
    this.controller.tick(this.#engine.stepSeconds);
    this.#show();
  }

  exchange(tape: Tape): void {
    for (const group of this.controller.trafficFsms) {
      const phase = tape.number(group.states.indexOf(group.currentState)), seconds = tape.number(group.timeRemaining);
      if (tape.restoring) group.setTo(phase, seconds);
    }
    if (tape.restoring) this.#show();
  }
}
