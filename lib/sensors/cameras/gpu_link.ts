/** Joins an engine's cameras to the GPU, for `render_pipeline` and `image_on_cuda`. */
import { StateError } from "../../core/errors.ts";
import { isPlainObject } from "../../core/rules.ts";
import type { BaseConfig } from "../../engine/config.ts";
import type { Engine } from "../../engine/engine.ts";
import { Gpu } from "../../render/gpu/gpu.ts";
import type { BaseCamera, Shot, Viewpoint } from "./base_camera.ts";
import { GpuFrame, GpuImage } from "./gpu_image.ts";

/** The device of each engine that has waited for one. */
const devices = new WeakMap<Engine, Gpu>();

/** The engines whose observations are being made inside an async call, which will read their images back. */
const reading = new WeakSet<Engine>();

/** Whether a config draws on the GPU. */
export function usesGpu(config: BaseConfig): boolean {
  return config.render_pipeline || config.image_on_cuda;
}

/** The time of day that a config's pictures show, or null for the fixed sun. */
export function daytimeOf(config: BaseConfig): string | null {
  return config.render_pipeline ? config.daytime : null;
}

/** The error of a synchronous call that needs the GPU. */
export function mustWait(action: string, key: string, instead: string): StateError {
  return new StateError(
    `Cannot ${action} synchronously: with "${key}" on, cameras draw on the GPU. Use ${instead}, or leave it off to ` +
      "draw on the CPU.",
  );
}

async function connect(engine: Engine): Promise<Gpu> {
  return devices.set(engine, await Gpu.open()).get(engine)!;
}

/** Draws a shot, once the device is open, and passes on the texture before anything draws over it. */
export async function drawLater<Result>(
  { engine, pass }: BaseCamera,
  { scene, view }: Shot,
  take: (gpu: Gpu, drawn: GPUTexture) => Result | Promise<Result>,
): Promise<Result> {
  const daytime = daytimeOf(engine.config), gpu = await connect(engine);
  return take(gpu, gpu.draw(scene, view, pass, daytime));
}

/** Draws a frame for an observation. */
export function drawNow(camera: BaseCamera, viewpoint: Viewpoint): GpuFrame {
  const { engine } = camera, { config } = engine, gpu = devices.get(engine), stays = config.image_on_cuda;
  if (!gpu || !(stays || reading.has(engine))) {
    const instead = stays ? "await env.resetAsync() first" : "await env.resetAsync() and await env.stepAsync()";
    throw mustWait("observe an image", stays ? "image_on_cuda" : "render_pipeline", instead);
  }
  const { scene, view } = camera.shot(viewpoint);
  return new GpuFrame(gpu, gpu.draw(scene, view, camera.pass, daytimeOf(config)), stays);
}

/** A value with its promises kept, and with `read`, its images in memory. */
async function settled(value: unknown, read: boolean): Promise<unknown> {
  if (value instanceof Promise) return settled(await value, read);
  if (value instanceof GpuImage) return read ? value.read() : value;
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const items = await Promise.all(Object.values(value).map((item) => settled(item, read)));
  return Array.isArray(value) ? items : Object.fromEntries(Object.keys(value).map((key, i) => [key, items[i]]));
}

/** Runs a reset or a step with the device open, and waits for the observation that it gives. */
export async function awaitObservation<Result extends { obs: unknown }>(
  engine: Engine,
  run: () => Result,
): Promise<Result> {
  if (usesGpu(engine.config)) await connect(engine);
  let result: Result;
  try {
    reading.add(engine);
    result = run();
  } finally {
    reading.delete(engine);
  }
  return Object.assign(result, { obs: await settled(result.obs, !engine.config.image_on_cuda) });
}
