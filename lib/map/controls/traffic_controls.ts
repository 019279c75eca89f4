/** Batches of stop lines with a state each, as TorchDriveSim has them. */
import { ArgumentError, describe } from "../../core/errors.ts";
import { type ArrayInput, NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import { BOOLEAN } from "../../core/rules.ts";
import { checkOptions } from "../../core/suggest.ts";
import { boxAt, boxCorners, boxGap, type OrientedBox } from "../../geometry/box.ts";
import * as batch from "../../mesh/batch.ts";
import type { BatchIndex } from "../../mesh/batch.ts";

/** The optional parts of a traffic control. */
export interface TrafficControlOptions {
  /** The names of its states. */
  allowedStates?: readonly string[] | null;
  /** A recorded state for each step, of shape (B, N, T), as places in `allowedStates`. */
  replayStates?: ArrayInput | null;
  /** Which stop lines are real and not padding, of shape (B, N). */
  mask?: ArrayInput | null;
}

/** Where the corners of a masked stop line are put. */
const FAR_AWAY = -1000;

/** Row `i` of an array of x, y, length, width and orientation. */
function boxOf({ data }: NdArray, i: number): OrientedBox {
  return boxAt([data[5 * i], data[5 * i + 1]], data[5 * i + 4], data[5 * i + 2], data[5 * i + 3]);
}

/** A batch of rectangular stop lines, each in one of a few states. */
export class BaseTrafficControl {
  /** The x, y, length, width and orientation of each, of shape (B, N, 5). */
  pos: NdArray<"float32">;
  /** The names of its states. */
  readonly allowedStates: string[];
  /** The recorded states, of shape (B, N, T). */
  replayStates: NdArray<"int32">;
  /** Which stop lines are real, of shape (B, N). */
  mask: NdArray<"bool">;
  /** The present states, of shape (B, N), as places in `allowedStates`. */
  state: NdArray<"int32">;

  /** The names of the states, where none are given. */
  protected static readonly defaultStates: readonly string[] = ["none"];

  /** Each stop line starts in its first recorded state, or else in the first allowed one. */
  constructor(pos: ArrayInput, options: TrafficControlOptions = {}) {
    checkOptions(`make ${new.target.name}`, options, ["allowedStates", "replayStates", "mask"]);
    this.pos = batch.toBatch(pos, "float32", ["B", "N", 5], "pos");
    const lines = this.pos.shape.slice(0, 2), names = options.allowedStates ?? new.target.defaultStates;
    if (!Array.isArray(names) || names.length === 0 || !names.every((name) => typeof name === "string")) {
      throw new ArgumentError(`Cannot use ${describe(names)} as allowedStates: expected a list of names.`);
    }
    this.allowedStates = [...names];
    const replay = options.replayStates ?? NdArray.zeros([...lines, 0]);
    this.replayStates = batch.toBatch(replay, "int32", [...lines, "T"], "replayStates");
    batch.checkIndices(this.replayStates, names.length, "replayStates", "allowed states");
    this.mask = batch.toBatch(options.mask ?? NdArray.full(lines, 1), "bool", lines, "mask");
    this.state = this.totalReplayTime > 0 ? this.replayStates.slice("...", 0) : NdArray.zeros(lines, "int32");
  }

  /** The corners of each stop line, of shape (B, N, 4, 2). Those of a masked one are at (-1000, -1000). */
  get corners(): NdArray<"float32"> {
    const corners = NdArray.full([...this.mask.shape, 4, 2], FAR_AWAY);
    this.mask.data.forEach((real, i) => real && corners.data.set(boxCorners(boxOf(this.pos, i)).flat(), 8 * i));
    return corners;
  }

  /** How many steps are recorded. */
  get totalReplayTime(): number {
    return this.replayStates.shape[2];
  }

  /** A copy that runs on its own. */
  copy(): this {
    const { allowedStates } = this, Control = this.constructor as typeof BaseTrafficControl;
    const copy = new Control(this.pos.copy(), {
      allowedStates,
      replayStates: this.replayStates.copy(),
      mask: this.mask.copy(),
    });
    // Whatever else a subclass or a user has set goes along.
    const { pos, replayStates, mask } = copy;
    return Object.assign(copy, this, {
      pos,
      replayStates,
      mask,
      allowedStates: [...allowedStates],
      state: this.state.copy(),
    });
  }

  /** Itself, on a device that must be `"cpu"`. */
  to(device: "cpu"): this {
    batch.checkDevice(device);
    return this;
  }

  /** Repeats each item of the batch `n` times in a row: in place, or in a copy. */
  extend(n: number, options: { inPlace?: boolean } = {}): this {
    return this.selectBatchElements(batch.repeatedPositions(this.pos.shape[0], n), options);
  }

  /** Keeps these items of the batch: in place, or in a copy. */
  selectBatchElements(idx: BatchIndex, options: { inPlace?: boolean } = {}): this {
    checkByRules("select from a traffic control", options, { inPlace: BOOLEAN });
    const positions = batch.positionsOf(idx, this.pos.shape[0]),
      target = options.inPlace === false ? this.copy() : this;
    target.pos = batch.takeItems(this.pos, positions);
    target.replayStates = batch.takeItems(this.replayStates, positions);
    target.mask = batch.takeItems(this.mask, positions);
    target.state = batch.takeItems(this.state, positions);
    return target;
  }

  /** Sets the states, of shape (B, N). */
  setState(state: ArrayInput): void {
    const checked = batch.toBatch(state, "int32", this.mask.shape, "state");
    batch.checkIndices(checked, this.allowedStates.length, "state", "allowed states");
    this.state = checked;
  }

  /** The states at a step beyond the recording. Unless a subclass knows better, they stay as they are. */
  computeState(_time: number): NdArray {
    return this.state;
  }

  /** Takes the states of a step: the recorded ones while they last, and then those of `computeState`. */
  step(time: number): void {
    batch.checkCount(time, "the time step");
    this.setState(time < this.totalReplayTime ? this.replayStates.slice("...", time) : this.computeState(time));
  }

  /** Which of (B, A, 5) agents, given like `pos`, break the control, in the shape (B, A). Only lights can be broken. */
  computeViolation(agentState: ArrayInput): NdArray<"bool"> {
    const agents = batch.toBatch(agentState, "float32", [this.pos.shape[0], "A", 5], "agentState");
    return NdArray.zeros(agents.shape.slice(0, 2), "bool");
  }
}

/**
 * Traffic lights, whose states are `red`, `yellow` and `green` by default.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const light = new TrafficLightControl([[[0, 0, 1, 4, 0]]], { replayStates: [[[0, 2]]] });
 * const cars = [[[-2, 0, 4, 2, 0], [2, 0, 4, 2, 0]]]; // One has its nose on the line, and one its tail.
 * assert.deepEqual(light.computeViolation(cars).toList(), [[0, 1]]);
 * light.step(1);
 * assert.deepEqual(light.computeViolation(cars).toList(), [[0, 0]]);
 * ```
 */
export class TrafficLightControl extends BaseTrafficControl {
  /** The share of an agent's length, from its rear, that must not be on a red stop line. */
  violationRearFactor: number = 0.1;

  /** The names of the states, where none are given. */
  protected static override readonly defaultStates: readonly string[] = ["red", "yellow", "green"];

  /** Which of (B, A, 5) agents have their rear on a red stop line, in the shape (B, A). */
  override computeViolation(agentState: ArrayInput): NdArray<"bool"> {
    const [size, lines] = this.pos.shape, red = this.allowedStates.indexOf("red");
    const agents = batch.toBatch(agentState, "float32", [size, "A", 5], "agentState"), count = agents.shape[1];
    return super.computeViolation(agents).map((_, agent) => {
      const rear = boxOf(agents, agent), back = rear.halfLength * (1 - this.violationRearFactor);
      rear.x -= back * rear.cos;
      rear.y -= back * rear.sin;
      rear.halfLength -= back;
      if (!(rear.halfLength > 0 && rear.halfWidth > 0)) return 0; // Padding has no area.
      const first = Math.floor(agent / count) * lines;
      for (let i = first; i < first + lines; i++) {
        if (this.mask.data[i] && this.state.data[i] === red && boxGap(rear, boxOf(this.pos, i)) < 0) return 1;
      }
      return 0;
    });
  }
}

/** Stop signs: traffic stops, and gives way. Violations are not computed. */
export class StopSignControl extends BaseTrafficControl {}

/** Give-way signs: crossing traffic goes first. Violations are not computed. */
export class YieldControl extends BaseTrafficControl {}
