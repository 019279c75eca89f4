/** Where the arrays of state observations come from. Making a buffer costs a fifth of a planar step. */
import { StateVector } from "./state_vector.ts";

let spare: Float32Array | null = null;

/** How many more states may share a buffer, and that buffer with the bytes of it that are taken. */
let expected = 0, joint: ArrayBuffer | null = null, taken = 0;

/** Zeros, for a new observation. */
export function blankState(length: number): Float32Array {
  if (expected > 0) return nextOfJoint(length);
  const data = spare?.length === length ? spare.fill(0) : new Float32Array(length);
  spare = null;
  return data;
}

function nextOfJoint(length: number): Float32Array {
  const bytes = length * Float32Array.BYTES_PER_ELEMENT;
  if (joint === null || taken + bytes > joint.byteLength) [joint, taken] = [new ArrayBuffer(expected * bytes), 0];
  expected--;
  return new Float32Array(joint, (taken += bytes) - bytes, length);
}

/** Runs `work`, in which the next `count` states are views of one buffer. */
export function withJointStates<Result>(count: number, work: () => Result): Result {
  expected = count;
  try {
    return work();
  } finally {
    [expected, joint] = [0, null];
  }
}

/** Hands back the array of a state observation that nothing refers to any more. */
export function recycleState(obs: unknown): void {
  if (obs instanceof StateVector) spare = obs.data;
}
