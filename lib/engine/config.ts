import type { Overrides } from "../core/config.ts";
import type { PathLike } from "../core/files.ts";
import type { LogLevel } from "../core/log.ts";
import type { ClassRef } from "./classes.ts";
import type { Engine } from "./engine.ts";
import type { ActorSpec } from "./placement.ts";
import type { Driver, PolicyClass } from "./policy.ts";
import type { RecordingData } from "./recording.ts";
import type { SensorSpec } from "./sensor.ts";
import type { Vehicle } from "./vehicle.ts";
import { VEHICLE_DEFAULT_CONFIG, type VehicleConfig } from "./vehicle_config.ts";

/** The id of the agent in an env that has one. */
export const DEFAULT_AGENT = "default_agent";

/** A class of observations that give `Obs`. */
export type ObservationClass<Obs = unknown> = new (engine: Engine) => { observe(vehicle: Vehicle): Obs };

/** One entry of `agent_configs`: any keys of `vehicle_config`, and the agent's own policy and observation. */
export type AgentOverrides = Overrides<VehicleConfig> & {
  /** This agent's policy, in place of the env's. */
  agent_policy?: ClassRef<PolicyClass>;
  /** This agent's observation, in place of the env's. */
  agent_observation?: ClassRef<ObservationClass> | null;
};

/** The keys that every env has, with their defaults. */
export const BASE_DEFAULT_CONFIG = {
  // Scenarios
  /** How many scenarios there are to draw from. */
  num_scenarios: 1,
  /** An agent is truncated after this many steps. Null sets no limit. */
  horizon: null as number | null,
  /** An agent that reaches the horizon is terminated as well as truncated. */
  truncate_as_terminate: false,
  /** Vehicles, people and objects to add to every episode, each with its own start, route and policy. */
  actors: [] as readonly ActorSpec[],

  // Agents
  /** The keys of every agent's vehicle. */
  vehicle_config: VEHICLE_DEFAULT_CONFIG as VehicleConfig,
  /** By agent id, what overrides `vehicle_config` for that agent. */
  agent_configs: {
    default_agent: { use_special_color: true, spawn_lane_index: null },
  } as Record<string, AgentOverrides>,
  /** Draw each agent's model from all five, and add its length and width to the state observation. */
  random_agent_model: false,
  /** Whether the env takes and gives values by agent id. The env's class decides it. */
  is_multi_agent: false,
  /** How many agents drive at once, in a multi-agent env. -1 fills every spawn slot, and sets no limit. */
  num_agents: 1,
  /** In a multi-agent env, new agents take the place of those that have finished. */
  allow_respawn: false,
  /** In a multi-agent env, an agent that fails stays as an obstacle for this many steps. */
  delay_done: 0,

  // Control
  /** The class that picks each agent's action. The default passes on what `step` is given. */
  agent_policy: "EnvInputPolicy" as ClassRef<PolicyClass>,
  /** The driver behind `ExpertPolicy` and the AI protector: a function, or a `.npz` file. Null is the bundled one. */
  expert_driver: null as Driver | PathLike | null,
  /** Drive by hand in the live view, in place of `agent_policy`. */
  manual_control: false,
  /** The device for `manual_control`. */
  controller: "keyboard" as "keyboard" | "steering_wheel" | "xbox",
  /** Actions are choices from a grid of steering and throttle values. */
  discrete_action: false,
  /** A discrete action is a pair of choices, and not one number for both. */
  use_multi_discrete: false,
  /** How many steering values the grid has, from -1 to 1. */
  discrete_steering_dim: 5,
  /** How many throttle values the grid has, from -1 to 1. */
  discrete_throttle_dim: 5,
  /** Refuse an action outside the action space. Otherwise it is clipped. */
  action_check: false,

  // Observation
  /** The class of each agent's observation. If null, `image_observation` decides. */
  agent_observation: null as ClassRef<ObservationClass> | null,
  /** Observe `{ image, state }`, and not the lidar-state vector. */
  image_observation: false,
  /** Pixels are floats in [0, 1]. Otherwise they are bytes. */
  norm_pixel: true,
  /** How many of the latest frames an image observation holds. */
  stack_size: 3,
  /** The sensors by name, each as `[class, ...arguments]`. */
  sensors: {
    lidar: ["Lidar"],
    side_detector: ["SideDetector"],
    lane_line_detector: ["LaneLineDetector"],
  } as Record<string, SensorSpec>,

  // Physics
  /** The back end: Rapier's ray-cast vehicles in 3D, or the much faster model on a plane. */
  physics: "rapier" as "rapier" | "planar",
  /** The length of a physics substep, in seconds. */
  physics_world_step_size: 0.02,
  /** How many substeps one `step` takes. */
  decision_repeat: 5,
  /** Actors pass through each other, and never crash. */
  disable_collision: false,

  // Terrain
  /** The side of the square of terrain, in metres. It grows where the roads need more. */
  map_region_size: 1024,
  /** Remove the lanes beyond a square of side `map_region_size` about the origin. */
  cull_lanes_outside_map: false,
  /** The flat margin beside the road, in metres. */
  drivable_area_extension: 7,
  /** The height of the hills beyond that margin, in metres. 0 makes the land flat. */
  height_scale: 50,
  /** The hills are solid. It needs `physics: "rapier"`. */
  use_mesh_terrain: false,
  /** All of the terrain is solid, and not only its middle half. */
  full_size_mesh: true,

  // Main camera
  /** The main camera's `[width, height]`, in pixels. Null is the default size. */
  window_size: [1200, 900] as readonly [width: number, height: number] | null,
  /** Its height above the car that it chases, in metres. */
  camera_height: 2.2,
  /** Its distance behind that car, in metres. */
  camera_dist: 7.5,
  /** Its pitch, in degrees. If null, it looks at the car. */
  camera_pitch: null as number | null,
  /** Its field of view, in degrees. */
  camera_fov: 65,
  /** It follows the car's turns with a lag. */
  camera_smooth: true,
  /** How many frames that lag spans. */
  camera_smooth_buffer_size: 20,
  /** It lines up with the lane, and not with the car. */
  use_chase_camera_follow_lane: false,
  /** The id of the agent that views follow, in a multi-agent env. */
  prefer_track_agent: null as string | null,
  /** The x that its bird's-eye view starts above, in metres. */
  top_down_camera_initial_x: 0,
  /** The y that its bird's-eye view starts above, in metres. */
  top_down_camera_initial_y: 0,
  /** The height that its bird's-eye view starts at, in metres. */
  top_down_camera_initial_z: 200,

  // Scene
  /** Cameras draw the sky. */
  show_skybox: true,
  /** Cameras draw the land beside the road. */
  show_terrain: true,
  /** Draw crosswalks. */
  show_crosswalk: true,
  /** Draw pavements. */
  show_sidewalk: true,
  /** Draw the axes of the world and of each actor. */
  show_coordinates: false,
  /** Mark each actor with a colour for its policy. */
  show_policy_mark: false,
  /** Cameras draw on the GPU, with cast shadows, the time of day and lamps. */
  render_pipeline: false,
  /** The time of day under `render_pipeline`, as "HH:MM". */
  daytime: "19:00",
  /** Shadows are drawn up to this far from the camera, in metres. */
  shadow_range: 50,
  /** Cameras draw on the GPU, and their frames stay there as textures. */
  image_on_cuda: false,

  // Live view
  /** Open a live view in the browser. */
  use_render: false,
  /** Hold the live view to this many physics substeps a second. Null is real time. */
  force_render_fps: null as number | null,
  /** The live view has panels and read-outs. */
  show_interface: true,
  /** Its panels: names of sensors, and "dashboard". */
  interface_panel: ["dashboard"] as readonly string[],
  /** It has an arrow that points to the next checkpoint. */
  show_interface_navi_mark: true,
  /** It shows the frame rate. */
  show_fps: true,
  /** It shows Roadbook's name. */
  show_logo: true,
  /** It shows the mouse pointer. */
  show_mouse: true,
  /** Whether the env draws nothing, off screen or on screen. The env sets it. */
  _render_mode: "none" as "none" | "offscreen" | "onscreen",

  // Record and replay
  /** Record each episode, for `env.recording`. */
  record_episode: false,
  /** A recording, or the path of one, that every episode plays back. */
  replay_episode: null as RecordingData | PathLike | null,
  /** Take only the first frame from that recording, and simulate from there. */
  only_reset_when_replay: false,
  /** Name each agent's vehicle by its agent id. */
  force_reuse_object_name: false,

  // Debugging
  /** The least level that this env logs: 10, 20, 30, 40 or 50, or "DEBUG" to "CRITICAL". */
  log_level: 20 as LogLevel,
  /** Log at the level DEBUG, unless `log_level` is given. */
  debug: false,
  /** Time each stage of a step, in `env.stats`, and log the result on `close`. */
  pstats: false,
  /** Draw each actor as the box that physics uses. */
  debug_physics_world: false,
  /** Draw the boxes of the lines and kerbs that contacts and detectors use. */
  debug_static_world: false,

  // Accepted so that configs port
  /** No effect: it tunes Panda3D. */
  debug_panda3d: false,
  /** No effect: actors are never pooled. */
  force_destroy: false,
  /** No effect: actors are never pooled. */
  num_buffering_objects: 200,
  /** No effect: it tunes Panda3D. */
  multi_thread_render: true,
  /** No effect: it tunes Panda3D. */
  multi_thread_render_mode: "Cull",
  /** No effect: no model is loaded from a file. */
  preload_models: true,
  /** No effect: no model is loaded from a file. */
  disable_model_compression: true,
};

/** The keys that every env has. */
export type BaseConfig = typeof BASE_DEFAULT_CONFIG;
