import assert from "node:assert/strict";
import { findLaneletDirections, IDMPolicy, LaneletEnv, loadExpert, loadMapConfig } from "../../mod.ts";
import { driveRoutes } from "../envs/town_drive.ts";
import { sharedPath, sharedTest } from "../shared.ts";

for (const name of ["carla_Town01", "carla_Town02"]) {
  const map = sharedPath(`data/towns/${name}`);

  sharedTest(`IDM arrives on at least 90% of 50 routes in ${name}, and nobody runs a red light`, () => {
    const { arrivals, crashes, crossings, violations } = driveRoutes({ map }, Array(50).keys());
    assert(arrivals >= 45, `${arrivals} arrived`);
    assert(crossings.green > 200, `Only ${crossings.green} green lights were passed`);
    assert.deepEqual([crossings.red, violations, crashes], [0, 0, 0]);
  });

  sharedTest(`${name} is mirrored, with or without its metadata, and its traffic keeps right`, () => {
    const lanelets = loadMapConfig(`${map}/metadata.json`).laneletMap!;
    for (const source of [map, `${map}/${name}.osm`]) {
      using env = new LaneletEnv({ map: source, agent_policy: IDMPolicy, log_level: "ERROR" });
      env.reset({ seed: 1 });
      const town = env.currentMap;
      assert(town.mirrored && env.engine.lights.length >= 24 && env.traffic.length > 3);
      for (const car of [env.agent, ...env.traffic]) {
        const [direction] = findLaneletDirections(lanelets, ...town.toMapFrame(car.position));
        assert(Math.cos(direction + car.headingTheta) > 0.95);
        const [x, y] = car.lane!.position(car.at.s, -4);
        assert(
          town.laneAt({ x, y }) !== null && town.laneAt({ x, y }, car) === null,
          "The oncoming lane is on the left",
        );
      }
    }
  });
}

sharedTest("IDM drives in maps from other editors", () => {
  const files = [
    "fzi/mapping_example.osm",
    "autoware-test-utils/lanelet2_map.osm",
    "commonroad/urban-1_lanelets_utm.osm",
  ];
  for (const file of files) {
    const { arrivals, crossings } = driveRoutes({ map: sharedPath(`data/lanelet2/${file}`) }, Array(10).keys());
    assert(arrivals >= 9 && crossings.red === 0, `${file}: ${arrivals} arrived, and ${crossings.red} ran a red light`);
  }
});

sharedTest("a policy trained in MetaDrive finds its way through Town01", () => {
  using env = new LaneletEnv({
    map: sharedPath("data/towns/carla_Town01"),
    traffic_density: 0,
    physics: "planar",
    log_level: "ERROR",
  });
  const expert = loadExpert(sharedPath("data/metadrive-expert/expert_weights.npz"));
  let arrivals = 0;
  for (let seed = 0; seed < 10; seed++) {
    env.reset({ seed });
    let result;
    do result = env.step(expert(env.agent)); while (!result.terminated && !result.truncated);
    arrivals += Number(result.info.arrive_dest);
  }
  assert(arrivals >= 8, `${arrivals} arrived`);
});
