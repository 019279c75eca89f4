import type { Vec2 } from "../geometry/vector.ts";
import type { LaneIndex } from "../map/lane.ts";
import type { ClassRef } from "./classes.ts";
import type { NavigationClass } from "./navigation.ts";
import type { Dynamics, VehicleModelName } from "./vehicle_models.ts";

/** The defaults of `vehicle_config`. */
export const VEHICLE_DEFAULT_CONFIG = {
  // Body
  /** The kind of car: "s", "m", "l", "xl" or "default". `random_agent_model` overrides it. */
  vehicle_model: "default" as VehicleModelName,
  /** Its width in metres, in place of the model's. */
  width: null as number | null,
  /** Its length in metres, in place of the model's. */
  length: null as number | null,
  /** Its height in metres, in place of the model's. */
  height: null as number | null,
  /** Its mass in kilograms, in place of the model's. */
  mass: null as number | null,

  // Handling
  /** A negative throttle drives backwards, and does not brake. */
  enable_reverse: false,
  /** The tyres have no grip, so neither steering nor throttle moves the car. */
  no_wheel_friction: false,
  /** The drive at each wheel at full throttle, in newtons. The seed draws it if null. */
  max_engine_force: null as number | null,
  /** The most impulse that each brake gives in a substep, in N s. The seed draws it if null. */
  max_brake_force: null as number | null,
  /** The angle of the front wheels at full lock, in degrees. The model's if null. */
  max_steering: null as number | null,
  /** The tyres' coefficient of friction. The model's if null. */
  wheel_friction: null as number | null,
  /** The engine cuts out above this speed, in km/h. 80 if null. */
  max_speed_km_h: null as number | null,

  // Start and route
  /** The class that keeps the car on a route. With null, it has no route, and observations leave that part out. */
  navigation_module: null as ClassRef<NavigationClass> | null,
  /** The lane to start on: `[from, to, place]`. `random_spawn_lane_index` draws the place anew. */
  spawn_lane_index: null as LaneIndex | null,
  /** The node where the route ends. If null, the seed picks an exit of the map. */
  destination: null as string | null,
  /** Metres along the spawn lane. */
  spawn_longitude: 5,
  /** Metres to the right of the spawn lane's centre line. */
  spawn_lateral: 0,
  /** `[[x, y], heading]` to start at, in place of a lane. The heading is in radians. */
  spawn_position_heading: null as readonly [position: readonly number[], heading: number] | null,
  /** The velocity at the start, in m/s. */
  spawn_velocity: null as Readonly<Vec2> | null,
  /** `spawn_velocity` is `[ahead, left]`, and not `[x, y]`. */
  spawn_velocity_car_frame: false,

  // Sensing
  /** The beams that see other actors. */
  lidar: {
    /** Beams in a full turn, anticlockwise from straight ahead. 0 turns the lidar off. */
    num_lasers: 240,
    /** Its range in metres. */
    distance: 50,
    /** How many of the nearest vehicles to list, each with its position and velocity. */
    num_others: 0,
    /** The deviation of the noise on each beam, as a share of the range. */
    gaussian_noise: 0,
    /** The chance that a beam reads 0. */
    dropout_prob: 0,
    /** List each of those vehicles' next two checkpoints too. */
    add_others_navi: false,
  },
  /** The beams that see solid lines and kerbs. */
  side_detector: {
    /** Beams in a full turn, anticlockwise from the left. With 0, the distances to the route's edges stand in. */
    num_lasers: 0,
    /** Its range in metres. */
    distance: 50,
    /** The deviation of the noise on each beam, as a share of the range. */
    gaussian_noise: 0,
    /** The chance that a beam reads 0. */
    dropout_prob: 0,
  },
  /** The beams that see solid and broken lines. */
  lane_line_detector: {
    /** Beams in a full turn, anticlockwise from the left. With 0, the offset in the lane stands in. */
    num_lasers: 0,
    /** Its range in metres. */
    distance: 20,
    /** The deviation of the noise on each beam, as a share of the range. */
    gaussian_noise: 0,
    /** The chance that a beam reads 0. */
    dropout_prob: 0,
  },
  /** The sensor that image observations read. */
  image_source: "rgb_camera",
  /** The `[width, height]` of the camera "rgb_camera", where `sensors` has no entry for it. Null is 84×84. */
  rgb_camera: null as readonly [width: number, height: number] | null,
  /** The `[width, height]` of the camera "depth_camera", where `sensors` has no entry for it. Null is 84×84. */
  depth_camera: null as readonly [width: number, height: number] | null,
  /** Count the cars that it passes, in `info.overtake_vehicle_num`. */
  overtake_stat: false,

  // Looks
  /** Paint it green, so that it stands out. */
  use_special_color: false,
  /** Paint it a colour that the seed picks, and not its model's. */
  random_color: false,
  /** Stretches its model in the cameras by `[width, length, height]`. Physics and lidar keep the true size. */
  scale: null as readonly [number, number, number] | null,
  /** Its width in top-down pictures, in metres. The true one if null. */
  top_down_width: null as number | null,
  /** Its length in top-down pictures, in metres. The true one if null. */
  top_down_length: null as number | null,
  /** Turn its lamps on, under `render_pipeline`. */
  light: false,
  /** Mark its next checkpoints, in views for people. */
  show_navi_mark: true,
  /** Mark its destination, in views for people. */
  show_dest_mark: false,
  /** Draw a line to its destination, in views for people. */
  show_line_to_dest: false,
  /** Draw a line through its next checkpoints, in views for people. */
  show_line_to_navi_mark: false,
  /** Show an arrow for the next turn, in the live view. */
  show_navigation_arrow: true,
  /** Draw its lidar's beams, in views for people. */
  show_lidar: false,
  /** Draw its side detector's beams, in views for people. */
  show_side_detector: false,
  /** Draw its lane-line detector's beams, in views for people. */
  show_lane_line_detector: false,
};

/** The keys of `vehicle_config`. */
export type VehicleConfig = typeof VEHICLE_DEFAULT_CONFIG;

/** The settings of a set of beams. */
export type BeamConfig = VehicleConfig["side_detector"];

/** What makes a vehicle: a {@linkcode VehicleConfig} whose class has been looked up. */
export type VehicleSpec = Omit<VehicleConfig, "navigation_module"> & { navigation_module: NavigationClass | null };

/** A vehicle's own config, with the model and dynamics that it was given. */
export type VehicleSettings = Omit<VehicleSpec, keyof Dynamics> & Dynamics;
