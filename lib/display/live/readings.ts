/** What the live view's panels and dashboard show. Reading them changes nothing in the episode. */
import { ConfigError, describe } from "../../core/errors.ts";
import { didYouMean, quoteAll } from "../../core/suggest.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { drawScene } from "../../render/scene/mod.ts";
import { BaseCamera } from "../../sensors/cameras/base_camera.ts";
import { DistanceDetector, Lidar } from "../../sensors/distance_detector.ts";
import { isPicture, toPicture } from "../picture.ts";
import type { Gauges, Panel, Settings } from "./protocol.ts";

const DASHBOARD = "dashboard", DEFAULT_SIZE = [1200, 900] as const;

/** The page's settings. It refuses a panel that names no sensor. */
export function settingsOf({ config, sensors }: Engine): Settings {
  const known = [DASHBOARD, ...sensors.keys()];
  for (const name of config.interface_panel) {
    if (known.includes(name)) continue;
    throw new ConfigError(
      `Cannot show ${describe(name)} in "interface_panel": the choices are ${quoteAll(known)}.${
        didYouMean(name, known)
      }`,
    );
  }
  const at = [config.top_down_camera_initial_x, config.top_down_camera_initial_y];
  return {
    size: config.window_size ?? DEFAULT_SIZE,
    interface: config.show_interface,
    dashboard: config.interface_panel.includes(DASHBOARD),
    compass: config.show_interface_navi_mark,
    fps: config.show_fps,
    logo: config.show_logo,
    mouse: config.show_mouse,
    controller: config.manual_control ? config.controller : null,
    bird: { height: config.top_down_camera_initial_z, at: at.some(Boolean) ? at : null },
  };
}

function panelOf(engine: Engine, name: string): Panel {
  const sensor = engine.getSensor(name);
  if (sensor instanceof DistanceDetector) {
    // Noise would spend the episode's random numbers on a picture.
    const { data: beams } = sensor.perceive({ gaussianNoise: 0, dropoutProb: 0 });
    return { name, beams, first: sensor instanceof Lidar ? 0 : Math.PI / 2 };
  }
  const reading = !(sensor instanceof BaseCamera)
    ? sensor.perceive()
    : sensor.pass === "rgb" && engine.config.render_pipeline
    ? (({ scene, view }) => drawScene(scene, view, "rgb").readColor())(sensor.shot())
    : sensor.perceive({ toFloat: false });
  if (!isPicture(reading)) {
    throw new ConfigError(`Cannot show "${name}" in "interface_panel": it gives ${reading}, which is no picture.`);
  }
  const { data: pixels, shape: [height, width] } = toPicture(reading);
  return { name, width, height, pixels };
}

/** What each sensor of `interface_panel` reads. */
export function panelsOf(engine: Engine): Panel[] {
  const { show_interface, interface_panel } = engine.config;
  const names = show_interface && engine.trackedAgent ? interface_panel.filter((name) => name !== DASHBOARD) : [];
  return names.map((name) => panelOf(engine, name));
}

function alarmOf(car: Vehicle): string | null {
  if (car.contacts.length > 0) return `Hit a ${car.contacts[0].kind}`;
  if (car.crashSidewalk) return "On the kerb";
  if (!car.onLane && car.engine.map.lanes.length > 0) return "Off the road";
  return car.onYellowContinuousLine || car.onWhiteContinuousLine ? "On a solid line" : null;
}

/** The read-outs of the agent that views follow. */
export function gaugesOf({ agents, trackedAgent: car }: Engine): Gauges | null {
  if (!car) return null;
  const { navigation, speedKmH, steering, throttleBrake: throttle } = car;
  const next = navigation ? car.toLocal(navigation.getCheckpoints()[0]) : null, command = navigation?.command;
  return {
    id: agents.size > 1 ? agents.keys().find((id) => agents.get(id) === car)! : "",
    speedKmH,
    steering,
    throttle,
    completion: navigation?.routeCompletion ?? null,
    bearing: next && Math.atan2(next[1], next[0]),
    turn: car.config.show_navigation_arrow && (command === "left" || command === "right") ? command : null,
    alarm: alarmOf(car),
  };
}
