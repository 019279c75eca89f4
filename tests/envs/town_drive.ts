import { IDMPolicy, LaneletEnv, TrafficLightControl } from "../../mod.ts";

/** What went right and wrong over some seeded routes. */
export interface Tally {
  arrivals: number;
  /** Steps in which some vehicle touched another. */
  crashes: number;
  /** Stop lines that a vehicle's centre crossed, by the colour shown. */
  crossings: Record<string, number>;
  /** Vehicles with their rear on a red line, which is how TorchDriveSim counts violations. */
  violations: number;
}

/** Lets IDM drive routes, and watches every vehicle at every light, apart from the env's own checks. */
export function driveRoutes(config: object, seeds: Iterable<number>): Tally {
  using env = new LaneletEnv({ agent_policy: IDMPolicy, physics: "planar", log_level: "ERROR", ...config });
  const tally: Tally = { arrivals: 0, crashes: 0, crossings: { red: 0, yellow: 0, green: 0 }, violations: 0 };
  for (const seed of seeds) {
    env.reset({ seed });
    const lights = env.engine.lights.map((light) => ({
      light,
      cos: Math.cos(light.heading),
      sin: Math.sin(light.heading),
    }));
    for (let over = false; !over;) {
      const { terminated, truncated, info } = env.step();
      over = terminated || truncated;
      tally.arrivals += Number(info.arrive_dest);
      const cars = [env.agent, ...env.traffic];
      tally.crashes += Number(cars.some((car) => car.crashVehicle));
      for (const car of cars) {
        for (const { light: { position: [x, y], state, width, heading }, cos, sin } of lights) {
          if (Math.abs(car.x - x) > 5 || Math.abs(car.y - y) > 5 || car.cos * cos + car.sin * sin < 0.5) continue;
          const [before, after] = [car.last, car].map((at) => (at.x - x) * cos + (at.y - y) * sin);
          if (before < 0 && after >= 0 && Math.abs((car.y - y) * cos - (car.x - x) * sin) < width / 2) {
            tally.crossings[state]++;
          }
          if (state !== "red" || after < 0) continue;
          const line = new TrafficLightControl([[[x, y, 1, width, heading]]]);
          tally.violations += line.computeViolation([[[car.x, car.y, car.length, car.width, car.headingTheta]]]).max();
        }
      }
    }
  }
  return tally;
}
