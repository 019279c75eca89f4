/** Traffic lights that run on fixed timers. */
import { ArgumentError, describe } from "../../core/errors.ts";
import type { PathLike } from "../../core/files.ts";
import { Random } from "../../core/random.ts";
import { integer, isPlainObject, number, oneOf, optional, type Rule } from "../../core/rules.ts";
import { checkFields, eachRecord, fieldsFromFile, readRecords } from "./records.ts";

/** What a light shows. */
export type TrafficLightState = "none" | "green" | "yellow" | "red";

/** One phase of a group of lights. */
export interface TrafficLightGroupState {
  /** What each light shows, by its id. */
  readonly actorStates: Readonly<Record<string, TrafficLightState>>;
  /** The phase's own number. */
  readonly sequenceNumber: number;
  /** How long it lasts, in seconds. */
  readonly duration: number;
  /** The place of the next phase in the group's list. */
  readonly nextState: number;
}

const COLOUR = oneOf("none", "green", "yellow", "red");
const ACTOR_STATES = {
  expected: `an object in which each light is ${COLOUR.expected}`,
  test: (value: unknown): boolean => isPlainObject(value) && Object.values(value).every(COLOUR.test),
};

/** The lights' colours in lower case. Whatever is no colour is left for the rule to refuse. */
function inLowerCase<T>(states: T): T {
  if (!isPlainObject(states)) return states;
  const lower = (colour: unknown): unknown => typeof colour === "string" ? colour.trim().toLowerCase() : colour;
  return Object.fromEntries(Object.entries(states).map(([id, colour]) => [id.trim(), lower(colour)])) as T;
}

function parsePhases(records: unknown): TrafficLightGroupState[] {
  return eachRecord(records, "state", (record) => {
    const numeric = ["state", "duration", "nextState"];
    const { actorStates, state, duration, nextState } = fieldsFromFile<TrafficLightGroupState & { state: number }>(
      record,
      ["actorStates", ...numeric],
      numeric,
    );
    return { actorStates: inLowerCase(actorStates), sequenceNumber: state, duration, nextState };
  });
}

function phasesToFile(states: readonly TrafficLightGroupState[]): object[] {
  return states.map(({ actorStates, sequenceNumber, duration, nextState }) => (
    { actor_states: actorStates, state: String(sequenceNumber), duration, next_state: String(nextState) }
  ));
}

/** Refuses phases that lead round in a circle without taking any time. */
function checkTimePasses(states: readonly TrafficLightGroupState[]): void {
  const walkOf = new Array<number>(states.length).fill(-1);
  for (let start = 0; start < states.length; start++) {
    let at = start;
    for (; states[at].duration === 0 && walkOf[at] < 0; at = states[at].nextState) walkOf[at] = start;
    if (walkOf[at] === start) throw new ArgumentError(`Cannot run lights whose cycle from state ${at} takes no time.`);
  }
}

/** The phases of one group of lights, such as a junction's. It starts in a random phase. */
export class TrafficLightStateMachine {
  /** Its phases. */
  readonly states: readonly TrafficLightGroupState[];
  #index = 0;
  #remaining = 0;

  /** Checks that each phase leads to another, and that time passes. */
  constructor(groupStates: readonly TrafficLightGroupState[]) {
    const nextState = integer(0, groupStates?.length - 1);
    const rules = { actorStates: ACTOR_STATES, sequenceNumber: integer(), duration: number(0), nextState };
    this.states = eachRecord(groupStates, "state", (s) => checkFields("a phase", s as TrafficLightGroupState, rules));
    if (this.states.length === 0) throw new ArgumentError("Cannot run a group of lights that has no states.");
    checkTimePasses(this.states);
    this.reset();
  }

  /** Reads a list of `{ actor_states, state, duration, next_state }`. */
  static fromJson(jsonFilePath: PathLike): TrafficLightStateMachine {
    return readRecords(jsonFilePath, "a group of traffic lights", (data) => new this(parsePhases(data)));
  }

  /** The text that `fromJson` reads. */
  toJson(): string {
    return JSON.stringify(phasesToFile(this.states));
  }

  /** The phase that it is in. */
  get currentState(): TrafficLightGroupState {
    return this.states[this.#index];
  }

  /** The whole length of that phase, in seconds. */
  get duration(): number {
    return this.currentState.duration;
  }

  /** The seconds until the next phase. */
  get timeRemaining(): number {
    return this.#remaining;
  }

  /** What each of its lights shows. */
  getCurrentActorStates(): Readonly<Record<string, TrafficLightState>> {
    return this.currentState.actorStates;
  }

  /** Goes to the start of a random phase. */
  reset(random: Random = new Random()): void {
    this.setTo(random.randint(0, this.states.length), Infinity);
  }

  /** Goes to a phase, with some seconds left. The phase is held within the list, and the seconds to its length. */
  setTo(stateIndex: number, timeRemaining: number): void {
    if (!Number.isFinite(stateIndex) || typeof timeRemaining !== "number" || !(timeRemaining > -Infinity)) {
      throw new ArgumentError(`Cannot set lights to ${describe([stateIndex, timeRemaining])}: expected two numbers.`);
    }
    this.#index = Math.max(0, Math.min(this.states.length - 1, Math.trunc(stateIndex)));
    this.#remaining = Math.min(timeRemaining, this.duration);
  }

  /** Lets `dt` seconds pass. */
  tick(dt: number): void {
    if (!(Number.isFinite(dt) && dt >= 0)) throw new ArgumentError(`Cannot tick by ${describe(dt)}: expected seconds.`);
    this.#remaining -= dt;
    for (let passed = 0; this.#remaining <= 0; passed++) {
      // By now it is in its cycle, so whole rounds can be skipped.
      if (passed === this.states.length) this.#remaining %= this.#cycleLength();
      this.#index = this.currentState.nextState;
      this.#remaining += this.duration;
    }
  }

  #cycleLength(): number {
    let length = this.duration;
    for (let at = this.currentState.nextState; at !== this.#index; at = this.states[at].nextState) {
      length += this.states[at].duration;
    }
    return length;
  }
}

/**
 * All the groups of lights in a town. It starts in a random state.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { TrafficLightStateMachine } from "@roadbook/sim";
 *
 * const lights = new TrafficLightController([
 *   new TrafficLightStateMachine([
 *     { actorStates: { 7: "green" }, sequenceNumber: 0, duration: 20, nextState: 1 },
 *     { actorStates: { 7: "red" }, sequenceNumber: 1, duration: 10, nextState: 0 },
 *   ]),
 * ]);
 * lights.setTo([[0, 20]]);
 * lights.tick(24);
 * assert.deepEqual([lights.currentState, lights.timeRemaining], [{ 7: "red" }, [6]]);
 * ```
 */
export class TrafficLightController {
  /** Its groups. */
  readonly trafficFsms: readonly TrafficLightStateMachine[];

  /** Takes these groups as its own, and resets them. */
  constructor(trafficFsms: readonly TrafficLightStateMachine[]) {
    this.trafficFsms = eachRecord(trafficFsms, "group", (group) => {
      if (group instanceof TrafficLightStateMachine) return group;
      throw new ArgumentError(`Expected a TrafficLightStateMachine, got ${describe(group)}.`);
    });
    this.reset();
  }

  /** Reads a list of groups, each as {@linkcode TrafficLightStateMachine.fromJson} reads it. */
  static fromJson(jsonFilePath: PathLike): TrafficLightController {
    const group = (records: unknown): TrafficLightStateMachine => new TrafficLightStateMachine(parsePhases(records));
    return readRecords(jsonFilePath, "traffic lights", (data) => new this(eachRecord(data, "group", group)));
  }

  /** The text that `fromJson` reads. */
  toJson(): string {
    return JSON.stringify(this.trafficFsms.map((group) => phasesToFile(group.states)));
  }

  /** Lets `dt` seconds pass. */
  tick(dt: number): void {
    for (const group of this.trafficFsms) group.tick(dt);
  }

  /** Puts the groups, in order, each in a phase with some seconds left. */
  setTo(lightStates: readonly (readonly number[])[]): void {
    const count = this.trafficFsms.length;
    const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
    if (!Array.isArray(lightStates) || lightStates.length > count || !lightStates.every(isPair)) {
      throw new ArgumentError(
        `Cannot set the lights to ${describe(lightStates)}: expected [state, seconds] for up to ${count} groups.`,
      );
    }
    lightStates.forEach(([state, seconds], i) => this.trafficFsms[i].setTo(state, seconds));
  }

  /** Puts each group at the start of a random phase. */
  reset(random: Random = new Random()): void {
    for (const group of this.trafficFsms) group.reset(random);
  }

  /** Kept for ported code. The getters read the groups themselves, so there is never anything to bring up to date. */
  updateCurrentStateAndTime(): void {}

  /** What each light shows, by its id. */
  get currentState(): Record<string, TrafficLightState> {
    return this.collectAllCurrentLightStates();
  }

  /** The same as `currentState`, since a state is its name. */
  get currentStateWithName(): Record<string, TrafficLightState> {
    return this.collectAllCurrentLightStates();
  }

  /** The number of each group's phase. */
  get statePerMachine(): number[] {
    return this.trafficFsms.map((group) => group.currentState.sequenceNumber);
  }

  /** The seconds until each group's next phase. */
  get timeRemaining(): number[] {
    return this.trafficFsms.map((group) => group.timeRemaining);
  }

  /** How many groups it has. */
  getNumberOfLightGroups(): number {
    return this.trafficFsms.length;
  }

  /** What each light shows, by its id. */
  collectAllCurrentLightStates(): Record<string, TrafficLightState> {
    return Object.fromEntries(this.trafficFsms.flatMap((group) => Object.entries(group.getCurrentActorStates())));
  }
}

/** What an option that gives a town's lights may be. */
export const LIGHTS: Rule = optional({
  expected: "a TrafficLightController",
  test: (value) => value instanceof TrafficLightController,
});
