import assert from "node:assert/strict";
import { type MetaDriveConfig, MultiAgentRoundaboutEnv, type Overrides, RGBCamera } from "../../mod.ts";
import { assertClose } from "../close.ts";
import { bytesOf, pixel, poseOf, project, straightRoad } from "./camera_stage.ts";

Deno.test("the main camera has the window's size, and stands where the camera keys put it", () => {
  using env = straightRoad({ camera_dist: 9, camera_height: 4, camera_pitch: 20, camera_fov: 90 });
  const camera = env.mainCamera, { position, pitch } = poseOf(camera), { chassis, height } = env.agent;
  assert.equal(camera, env.engine.getSensor("main_camera"));
  assert.deepEqual(camera.perceive().shape, [60, 80, 3]);
  assertClose([...position, pitch, camera.getIntrinsics().get(0, 0)], [
    1,
    3.5,
    chassis!.rideHeight + height / 2 + 4,
    -20,
    40,
  ]);
});

Deno.test("with no pitch given, the chase keeps the car and the horizon in a picture of any shape", () => {
  for (const window_size of [[60, 60], [80, 60], [120, 60]] as const) {
    using env = straightRoad({ window_size });
    const [, middle] = project(env.mainCamera, [10, 3.5, 0]), [, horizon] = project(env.mainCamera, [1e6, 3.5, 0]);
    assert(middle < 59 && horizon > 5, `${middle} and ${horizon} at ${window_size}`);
  }
});

Deno.test("the chase lags a turn by its buffer, or lines up with the lane", () => {
  const afterTurn = (config: Overrides<MetaDriveConfig>) => {
    using env = straightRoad({ image_observation: true, ...config });
    env.agent.setHeadingTheta(Math.PI / 6);
    env.step([0, 0]);
    return poseOf(env.mainCamera).heading;
  };
  assertClose(afterTurn({ camera_smooth: false }), 30);
  assertClose(afterTurn({ camera_smooth_buffer_size: 11 }), 15); // A lag of five substeps is one step.
  assertClose(afterTurn({ use_chase_camera_follow_lane: true }), 0);
});

Deno.test("the bird's-eye view has y up, keeps its height, lasts through a reset, and gives way to track", () => {
  const place = { top_down_camera_initial_x: 30, top_down_camera_initial_y: -4, top_down_camera_initial_z: 80 };
  using env = straightRoad({ ...place, camera_fov: 90 });
  const camera = env.mainCamera;
  camera.stopTrack({ birdViewOnCurrentPosition: false });
  assertClose(poseOf(camera).position, [30, -4, 80]);
  camera.topDownCameraHeight = 10;
  camera.setBirdViewPos([8, 2.5]);
  assertClose(project(camera, [10, 3.5, 0]), [39.5 + 8, 29.5 - 4]);
  const [red, green] = pixel(bytesOf(camera), 25, 56);
  assert(green > 2 * red, "the agent's green bonnet");
  env.reset();
  assertClose(poseOf(camera).position, [...env.agent.position, 10]);
  camera.track(env.agent);
  assert(!camera.isBirdViewCamera());
  camera.stopTrack();
  assertClose(poseOf(camera).position, [env.agent.x - 7.5, env.agent.y, 10]);
  assert.throws(() => camera.topDownCameraHeight = 0, /above 0/);
  assert.throws(() => camera.setBirdViewPos([1] as never), /\[x, y\]/);
});

Deno.test("the main camera chases prefer_track_agent", () => {
  using env = new MultiAgentRoundaboutEnv({
    num_agents: 3,
    prefer_track_agent: "agent2",
    physics: "planar",
    log_level: 50,
  });
  env.reset();
  const { x, y, cos, sin } = env.agents.agent2;
  assertClose(poseOf(env.mainCamera).position.slice(0, 2), [x - 7.5 * cos, y - 7.5 * sin]);
});

Deno.test("each scene key changes every camera's picture, and each mark only the main camera's", () => {
  const pictures = ({ vehicle_config, ...config }: Overrides<MetaDriveConfig>) => {
    const beams = { side_detector: { num_lasers: 8 }, lane_line_detector: { num_lasers: 8 } };
    using env = straightRoad({
      height_scale: 50,
      sensors: { behind: [RGBCamera, 80, 60, { position: [-4, -8, 3] }] },
      vehicle_config: { ...beams, ...vehicle_config },
      ...config,
    });
    env.agent.setPosition([20, 3.5]);
    return [env.mainCamera, env.engine.getSensor<RGBCamera>("behind")].map((camera) => bytesOf(camera).data.join());
  };
  const usual = pictures({}), changed = (config: object) => pictures(config).map((picture, i) => picture !== usual[i]);
  const scene = [
    { show_terrain: false },
    { show_skybox: false },
    { show_sidewalk: false },
    { height_scale: 10 },
    { drivable_area_extension: 60 },
    { map_region_size: 256 },
    { shadow_range: 0 },
    { debug_physics_world: true },
    { vehicle_config: { scale: [1, 1, 2] } },
  ];
  const ofVehicle = ["dest_mark", "line_to_dest", "line_to_navi_mark", "lidar", "side_detector", "lane_line_detector"];
  const marks = [
    { show_coordinates: true },
    { show_policy_mark: true },
    { debug_static_world: true },
    { vehicle_config: { show_navi_mark: false } },
    ...ofVehicle.map((name) => ({ vehicle_config: { [`show_${name}`]: true } })),
  ];
  assert.deepEqual(changed({}), [false, false]);
  for (const config of scene) assert.deepEqual(changed(config), [true, true], JSON.stringify(config));
  for (const config of marks) assert.deepEqual(changed(config), [true, false], JSON.stringify(config));
});

Deno.test("a camera that was fixed in the world rises from where it stood", () => {
  using env = straightRoad({ top_down_camera_initial_z: 80 });
  env.mainCamera.track(env.engine.origin, [70, 8, 30], [0, -40, 0]);
  env.mainCamera.stopTrack();
  assertClose(poseOf(env.mainCamera).position, [70, 8, 80]);
});
