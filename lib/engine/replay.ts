import type { Tape } from "../core/tape.ts";
import type { Actor } from "./actor.ts";
import { defaultVehicleConfig, overrideVehicle, vehicleSpecOf } from "./config_rules.ts";
import type { Director, Engine } from "./engine.ts";
import { IDMPolicy } from "./idm_policy.ts";
import { NodeNetworkNavigation } from "./node_navigation.ts";
import type { Recording, Track } from "./recording.ts";
import { Vehicle } from "./vehicle.ts";
import type { VehicleSpec } from "./vehicle_config.ts";

/** How a replay gets agents from its env. */
export interface ReplayHost {
  /** Adds an agent whose vehicle has these settings. */
  addAgent(id: string, settings: Partial<VehicleSpec>, name: string): Vehicle;
}

/** Plays a recording back. With `firstFrameOnly`, it only sets the scene, and IDM drives the cars that had moved. */
export class Replay implements Director {
  readonly #engine: Engine;
  readonly #recording: Recording;
  readonly #host: ReplayHost;
  readonly #live: boolean;
  readonly #arrivals: Map<number, Track[]>;
  readonly #contacts: Map<number, Recording["contacts"]>;
  #actors = new Map<Track, Actor>();

  constructor(engine: Engine, recording: Recording, host: ReplayHost, firstFrameOnly: boolean) {
    this.#engine = engine;
    this.#recording = recording;
    this.#host = host;
    this.#live = firstFrameOnly;
    const tracks = recording.tracks.filter((track) => !firstFrameOnly || track.first_step === 0);
    this.#arrivals = Map.groupBy(tracks, (track) => track.first_step);
    this.#contacts = Map.groupBy(recording.contacts, ([step]) => step);
    engine.lights = recording.lights.map(({ states, ...light }) => ({ ...light, state: states[0] }));
    for (const track of this.#arrivals.get(0) ?? []) this.#add(track);
  }

  /** Whether the last recorded step has been played. */
  get done(): boolean {
    return this.#engine.episodeStep >= this.#recording.steps;
  }

  #add(track: Track): void {
    const engine = this.#engine,
      { id, kind, size: [length, width, height] } = track,
      [x, y, heading, vx, vy] = track.states[0];
    let actor: Actor;
    if (kind !== "vehicle") actor = engine.addObject(kind, [x, y], heading, { id, length, width, height });
    else {
      const given = overrideVehicle(defaultVehicleConfig(), track.vehicle ?? {}, `replay_episode.${id}.vehicle`);
      const settings: Partial<VehicleSpec> = {
        ...track.vehicle as Partial<VehicleSpec>,
        ...{ length, width, height },
        spawn_lane_index: track.lane,
        spawn_position_heading: [[x, y], heading],
      };
      const navigation_module = given.destination !== null && this.#recording.map ? NodeNetworkNavigation : null;
      actor = track.agent !== null
        ? this.#host.addAgent(track.agent, settings, id)
        : engine.addVehicle({ ...vehicleSpecOf(given), navigation_module, show_navi_mark: false, ...settings }, { id });
    }
    actor.colour = track.colour;
    actor.setStatic(!this.#live || track.fixed);
    actor.setVelocity([vx, vy]);
    if (!this.#live) engine.setPolicy(actor, null);
    this.#actors.set(track, actor);
  }

  #drop(track: Track, actor: Actor): void {
    if (actor.cell >= 0) this.#engine.remove(actor);
    this.#actors.delete(track);
  }

  beforeStep(): void {
    for (const [track, actor] of this.#actors) {
      if (!this.#live) actor.markStart();
      else if (actor instanceof Vehicle && track.agent === null && actor.cell >= 0) {
        const starts = track.moving_step !== null && Math.max(1, track.moving_step) === this.#engine.episodeStep;
        if (!actor.onLane) this.#drop(track, actor);
        else if (starts) this.#engine.setPolicy(actor, new IDMPolicy(actor, actor.seed));
      }
    }
  }

  afterMove(): void {
    const engine = this.#engine, step = engine.episodeStep;
    if (step > this.#recording.steps) return;
    engine.lights.forEach((light, i) => light.state = this.#recording.lights[i].states[step]);
    if (this.#live) return;
    for (const [track, actor] of this.#actors) {
      const state = track.states.at(step - track.first_step);
      if (!state) this.#drop(track, actor);
      else {
        if (actor instanceof Vehicle) actor.applyAction(state[5], state[6]);
        engine.carry(actor, [state[0], state[1]], state[2], [state[3], state[4]]);
      }
    }
    for (const track of this.#arrivals.get(step) ?? []) if (track.agent === null) this.#add(track);
    for (const [, ...ids] of this.#contacts.get(step) ?? []) {
      const [a, b] = ids.map((id) => engine.actors.find((actor) => actor.id === id));
      if (a && b) engine.world.touch(a, b);
    }
  }

  /** Whether the recorded agent of this id finished at this step. */
  finishes(agent: string): boolean {
    return this.#actors.keys().some((track) =>
      track.agent === agent && track.agent_done_step === this.#engine.episodeStep
    );
  }

  /** Ends a step of a multi-agent env: cars that left after their last transition go, and new agents come. */
  settle(): void {
    const step = this.#engine.episodeStep;
    for (const [track, actor] of this.#actors) if (track.gone_step === step) this.#drop(track, actor);
    for (const track of this.#arrivals.get(step) ?? []) if (track.agent !== null) this.#add(track);
  }

  exchange(tape: Tape): void {
    this.#actors = new Map(tape.value([...this.#actors]));
    for (const light of this.#engine.lights) light.state = tape.value(light.state);
  }
}
