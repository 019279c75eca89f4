/** Classes of a user's own, which Workers and Python reach as { module, name }. */
import {
  BaseObservation,
  BasePolicy,
  Box,
  Dict,
  Discrete,
  MetaDriveEnv,
  NdArray,
  ResetResult,
  StepResult,
  type Vehicle,
} from "@roadbook/sim";

export class Cruise extends BasePolicy {
  act() {
    return [0, this.vehicle.speed < 5 ? 1 : 0];
  }
}

export class Speedometer extends BaseObservation {
  get observationSpace() {
    return new Dict({
      speed: new Box(0, Infinity, { shape: [1] }),
      dial: new Box(0, 255, { shape: [2, 2], dtype: "uint8" }),
    });
  }

  observe(vehicle: Vehicle) {
    return { speed: NdArray.from([vehicle.speed]), dial: NdArray.full([2, 2], vehicle.speedKmH, "uint8") };
  }
}

/** Throws at a full lock to the left, prints at half of that, and never returns from a full lock to the right. */
export class Touchy extends MetaDriveEnv {
  override rewardFunction(id: string) {
    if (this.agent.steering === 1) throw new RangeError("the wheel came off");
    if (this.agent.steering === 0.5) console.log("a word from the env");
    while (this.agent.steering === -1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    return super.rewardFunction(id);
  }
}

/** Adds its actions up from the seed, and ends at 10. It keeps the contract without a base class. */
export class Counter {
  observationSpace = new Box(0, 100, { shape: [1] });
  actionSpace = new Discrete(100);
  total = 0;

  constructor(config: { exit?: boolean }) {
    if (config.exit) Deno.exit(1);
  }

  reset({ seed }: { seed?: number | null } = {}) {
    this.total = seed ?? 0;
    return new ResetResult(NdArray.from([this.total]), { phase: "start" });
  }

  /** 97 throws, and 98 and 99 end the thread. */
  step(action: unknown) {
    if (action === 97) throw new RangeError(`${this.total} is too much`);
    if (action === 98) close();
    if (action === 99) Deno.exit(1);
    const total = this.total += action as number, info = { phase: "counting", total, odd: total % 2 === 1 };
    return new StepResult(NdArray.from([total]), action as number, total >= 10, false, info);
  }

  /** It is slow to close from 50. */
  close() {
    if (this.total === 50) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 900);
  }

  [Symbol.dispose]() {}
}
