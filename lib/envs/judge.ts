import { ArgumentError, describe } from "../core/errors.ts";
import type { Info, Judged } from "./env.ts";

/** The three functions that make a task. */
export interface Task {
  rewardFunction(agentId: string): Judged<number>;
  doneFunction(agentId: string): Judged<boolean>;
  costFunction(agentId: string): Judged<number>;
}

/** What they say of one step. */
export interface Verdict {
  reward: number;
  done: boolean;
  info: Info;
}

/** Adds what one of them told to `info`, and returns its value. It may also have given the value alone. */
function unpack<Value>(judged: Judged<Value> | Value, type: string, name: keyof Task, info: Info): Value {
  const value = Array.isArray(judged) ? judged[0] : judged;
  if (typeof value !== type || Number.isNaN(value)) {
    throw new ArgumentError(`Cannot use what ${name} returned: expected [a ${type}, info], got ${describe(judged)}.`);
  }
  const told = Array.isArray(judged) ? judged[1] : null;
  for (const key in told) info[key] = told[key];
  return value;
}

/** Judges an agent's last step, and fills `info`. */
export function judge(task: Task, agentId: string, info: Info): Verdict {
  const reward = unpack(task.rewardFunction(agentId), "number", "rewardFunction", info);
  const done = unpack(task.doneFunction(agentId), "boolean", "doneFunction", info);
  info.cost = unpack(task.costFunction(agentId), "number", "costFunction", info);
  return { reward, done, info };
}
