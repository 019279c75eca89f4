/// <reference lib="dom" />
/** The canvas of a page, with three.js on it. */
import { PerspectiveCamera, type Vector3, WebGPURenderer } from "three/webgpu";
import { Painter, setLens, type Subject } from "../../../render/gpu/painter.ts";

/** The element with this id, which the page's markup has. */
export function part<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** A canvas that is drawn at the size that it has in the page. */
export class Screen {
  readonly canvas: HTMLCanvasElement;
  readonly camera: PerspectiveCamera = new PerspectiveCamera();
  readonly #renderer: WebGPURenderer;
  readonly #painter: Painter;
  #size = "";

  /** It uses WebGL 2, which every browser has, also in a sandboxed frame. It throws where that is turned off. */
  static async open(canvas: HTMLCanvasElement): Promise<Screen> {
    const renderer = new WebGPURenderer({ canvas, antialias: true, forceWebGL: true });
    // The painter comes first: what it sets decides whether the canvas is made with smooth edges.
    const screen = new Screen(canvas, renderer);
    await renderer.init();
    return screen;
  }

  private constructor(canvas: HTMLCanvasElement, renderer: WebGPURenderer) {
    this.canvas = canvas;
    this.#renderer = renderer;
    this.#painter = new Painter(renderer);
  }

  /** Its width over its height. */
  get aspect(): number {
    return this.canvas.clientWidth / this.canvas.clientHeight;
  }

  /** Calls `frame` before each of the browser's frames, with the time in milliseconds and whether its size changed. */
  loop(frame: (now: number, resized: boolean) => void): void {
    this.#renderer.setAnimationLoop(() => {
      const { clientWidth: width, clientHeight: height } = this.canvas, size = `${width} ${height} ${devicePixelRatio}`;
      if (width === 0 || height === 0) return;
      const resized = size !== this.#size;
      if (resized) this.#renderer.setDrawingBufferSize(width, height, Math.min(2, devicePixelRatio));
      this.#size = size;
      frame(performance.now(), resized);
    });
  }

  /** Draws through `camera`, with `fov` degrees across. `focus` is the point that it looks at from afar. */
  draw(subject: Subject, fov: number, focus?: Vector3): void {
    setLens(this.camera, fov, this.aspect);
    // The farther the near plane, the finer the depth buffer.
    this.camera.near = Math.max(0.1, this.camera.position.z / 20);
    this.#painter.draw(subject, this.camera, "rgb", focus);
  }
}
