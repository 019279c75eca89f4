/** three.js on a WebGPU device, with no window. */
import { FloatType, PerspectiveCamera, RedFormat, RenderTarget, WebGPURenderer } from "three/webgpu";
import type { RasterView } from "../raster/mod.ts";
import type { Pass, Scene } from "../scene/mod.ts";
import { eyeOf, FIGURES, landOf, tableOf } from "./flatten.ts";
import { aim, Painter } from "./painter.ts";

/** The parts of a renderer that three.js keeps to itself. */
interface Inside {
  _animation: { setContext(context: object): void };
  backend: { get(texture: object): { texture: GPUTexture } };
}

/** Targets of this many sizes and kinds are kept. */
const MOST_TARGETS = 16;

/** Draws scenes to textures. */
export class Offscreen {
  readonly #renderer: WebGPURenderer;
  readonly #painter: Painter;
  readonly #camera = new PerspectiveCamera();
  readonly #targets = new Map<string, RenderTarget>();
  #beginFrame = (): void => {};

  /** A renderer on this device. */
  static async open(device: GPUDevice): Promise<Offscreen> {
    const canvas = { width: 1, height: 1, style: {}, getContext: () => ({ configure() {} }) };
    return new Offscreen(await new WebGPURenderer({ device, canvas } as object).init());
  }

  private constructor(renderer: WebGPURenderer) {
    this.#renderer = renderer;
    this.#painter = new Painter(renderer);
    // three.js redraws shadows once in each animation frame. Here every picture is one.
    const requestAnimationFrame = (begin: () => void) => (this.#beginFrame = begin, 0);
    (renderer as unknown as Inside)._animation.setContext({ requestAnimationFrame, cancelAnimationFrame() {} });
  }

  /** Draws one picture, to a texture that a later call draws over: `r32float` for depth, and else `rgba8unorm`. */
  draw(scene: Scene, view: RasterView, pass: Pass, daytime: string | null): GPUTexture {
    const land = landOf(scene), target = this.#target(view, pass), inside = this.#renderer as unknown as Inside;
    const table = tableOf(scene.things, land.origin);
    aim(this.#camera, eyeOf(view, land.origin), view.width / view.height);
    this.#camera.near = view.near;
    this.#beginFrame();
    this.#renderer.setRenderTarget(target);
    this.#painter.draw({ land, table, figures: FIGURES, daytime }, this.#camera, pass);
    return inside.backend.get(target.texture).texture;
  }

  #target({ width, height }: RasterView, pass: Pass): RenderTarget {
    const targets = this.#targets, key = `${width} ${height} ${pass}`;
    if (targets.has(key)) return targets.get(key)!;
    if (targets.size === MOST_TARGETS) {
      for (const target of targets.values()) target.dispose();
      targets.clear();
    }
    const kind = pass === "depth" ? { type: FloatType, format: RedFormat } : { samples: pass === "rgb" ? 4 : 0 };
    return targets.set(key, new RenderTarget(width, height, kind)).get(key)!;
  }
}
