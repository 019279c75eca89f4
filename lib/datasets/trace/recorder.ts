import { ArgumentError, describe } from "../../core/errors.ts";
import type { PathLike } from "../../core/files.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { Progress } from "../../core/progress.ts";
import { integer, number, optional, positive } from "../../core/rules.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { BaseEnv } from "../../envs/base_env.ts";
import type { ActionInput, Env } from "../../envs/env.ts";
import { radians, wrapAngle } from "../../geometry/angles.ts";
import { type Scene, sceneOf } from "../../render/scene/mod.ts";
import type { Pointcloud } from "../../trace/lidar/pointcloud.ts";
import { optionsOf, SIZE } from "../../trace/settings.ts";
import { type Vec, vec3Of } from "../../trace/utils/arguments.ts";
import { type Eye, LIDAR, trueDepth, trueImage, trueSweep } from "./truth.ts";
import { type TraceOutputOptions, writeTrace } from "./writer.ts";

/** Options of {@linkcode recordTrace}. */
export interface RecordTraceOptions<Obs = unknown> extends TraceOutputOptions {
  /** The most frames to record, one a step. The episode's end stops it sooner. 200 by default. */
  frames?: number;
  /** The seed of the reset. */
  seed?: number | null;
  /** Picks each action. Leave it out where the env's `agent_policy` drives. */
  policy?: ((obs: Obs) => ActionInput) | null;
  /** The camera's height and width. [200, 320] by default. */
  size?: readonly number[];
  /** Its field of view across, in **degrees**. 70 by default. */
  fov?: number;
  /** The height of the camera and the lidar, in metres. 1.6 by default. */
  cameraHeight?: number;
  /** Whether to record a lidar. True by default. */
  lidar?: boolean;
  /** Whether to store the true depth, for the depth mode `"INPUT_DISP"`. False by default. */
  depth?: boolean;
}

/** What the sensors would truly have seen. Each member is drawn when it is read. */
export interface GroundTruth {
  /** The RGB picture. */
  readonly image: NdArray<"uint8">;
  /** Its depth in metres, which is `Infinity` in the sky. */
  readonly depth: NdArray<"float32">;
  /** The sweep. */
  readonly pointcloud: Pointcloud;
}

/** A trace that was recorded in a simulation. It keeps the scene of each frame, but no pictures. */
export interface TraceRecording {
  /** Its folder. */
  readonly path: string;
  /** The number of its frames. */
  readonly frames: number;
  /** What there was to see at a frame from `[lateral, longitudinal, yaw]` beside the recorded car. */
  groundTruth(frame: number, offset?: Vec): GroundTruth;
}

const DEFAULTS = {
  frames: 200,
  seed: null,
  policy: null,
  size: [200, 320],
  fov: 70,
  cameraHeight: 1.6,
  lidar: true,
  depth: false,
  flow: false,
  overwrite: false,
};
const RULES = {
  ...{ frames: integer(3), seed: optional(integer()), size: SIZE, fov: number(10, 150), cameraHeight: positive(10) },
  policy: optional({ expected: "a function", test: (value) => typeof value === "function" }),
};

/** A trace has no pitch, roll or slip, so the sensors stay level and face the way that the car moves. */
function eyeOf({ x, y, headingTheta, velocity: [vx, vy] }: Vehicle, z: number): Eye {
  const forward = vx * Math.cos(headingTheta) + vy * Math.sin(headingTheta);
  return { x, y, z, headingTheta: forward > 1 ? Math.atan2(vy, vx) : headingTheta };
}

/** Resets an env with one agent, drives it, and writes what a camera and a lidar on the car see as a trace. */
export async function recordTrace<Obs>(
  env: Env<Obs> & { readonly engine: Engine; readonly agent: Vehicle },
  out: PathLike,
  options: RecordTraceOptions<Obs> = {},
): Promise<TraceRecording> {
  if (!(env instanceof BaseEnv)) {
    throw new ArgumentError(
      `Cannot record ${describe(env)}: expected an env with one simulated car, such as a MetaDriveEnv.`,
    );
  }
  const settings = optionsOf<Required<RecordTraceOptions<Obs>>>("record a trace", DEFAULTS, RULES, options);
  const { size, size: [height, width], fov, cameraHeight } = settings,
    { engine } = env,
    moments: { scene: Scene; eye: Eye }[] = [];
  const dt = engine.config.physics_world_step_size * engine.config.decision_repeat,
    focal = width / 2 / Math.tan(radians(fov) / 2);
  const position = [0, cameraHeight, 0],
    camera = { width, height, fx: focal, fy: focal, cx: (width - 1) / 2, cy: (height - 1) / 2, position };
  const lidar = settings.lidar ? { yaw_fov: [-180, 180], pitch_fov: LIDAR.pitchFov, position } : undefined;
  const path = await writeTrace(
    out,
    { camera, frameRate: 1 / dt, lidar, depth: settings.depth },
    settings,
    (writer) => {
      using progress = new Progress("Recording", settings.frames);
      for (let obs = env.reset({ seed: settings.seed }).obs as Obs, over = false;;) {
        const scene = sceneOf(engine, { without: env.agent }),
          eye = eyeOf(env.agent, cameraHeight),
          time = moments.length * dt,
          last = moments.at(-1)?.eye;
        writer.addFrame(
          time,
          trueImage(scene, eye, size, fov),
          settings.depth ? trueDepth(scene, eye, size, fov) : undefined,
        );
        if (lidar) writer.addSweep(time, trueSweep(scene, eye));
        if (last) {
          const turn = wrapAngle(eye.headingTheta - last.headingTheta), heading = last.headingTheta + turn / 2;
          const distance = (eye.x - last.x) * Math.cos(heading) + (eye.y - last.y) * Math.sin(heading);
          writer.addMotion(time - dt / 2, distance / dt, [0, 0, turn / dt]);
        }
        progress.advance();
        if (moments.push({ scene, eye }) === settings.frames || over) return;
        const result = env.step(settings.policy?.(obs));
        [obs, over] = [result.obs as Obs, result.terminated || result.truncated];
      }
    },
  );
  const groundTruth = (frame: number, offset: Vec = [0, 0, 0]): GroundTruth => {
    if (!moments[frame]) {
      throw new ArgumentError(
        `Cannot give frame ${describe(frame)}: the recording has frames 0 to ${moments.length - 1}.`,
      );
    }
    const { scene, eye: { x, y, z, headingTheta } } = moments[frame],
      [right, forward, yaw] = vec3Of(offset, "[lateral, longitudinal, yaw]");
    const cos = Math.cos(headingTheta), sin = Math.sin(headingTheta);
    const eye = {
      x: x + forward * cos + right * sin,
      y: y + forward * sin - right * cos,
      z,
      headingTheta: headingTheta + yaw,
    };
    return {
      get image() {
        return trueImage(scene, eye, size, fov);
      },
      get depth() {
        return trueDepth(scene, eye, size, fov);
      },
      get pointcloud() {
        return trueSweep(scene, eye);
      },
    };
  };
  return { path, frames: moments.length, groundTruth };
}
