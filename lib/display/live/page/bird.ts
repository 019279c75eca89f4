/// <reference lib="dom" />
import type { Eye } from "../../../render/gpu/set.ts";

const LOWEST = 8, HIGHEST = 3000, FOV = 65;

/** The page's own view from above. It follows the agent until it is dragged, and no observation sees it. */
export class Bird {
  on: boolean = false;
  height: number = 200;
  /** Where it stays, from the land's origin, or null to follow. */
  at: number[] | null = null;
  #last: number[] = [0, 0];
  readonly #changed: () => void;

  /** `changed` is called whenever it moves by itself. */
  constructor(canvas: HTMLCanvasElement, changed: () => void) {
    this.#changed = changed;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.15 : 1 / 1.15);
    });
    canvas.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (!this.on || buttons === 0) return;
      const metres = 2 * this.height * Math.tan(FOV * Math.PI / 360) / canvas.clientWidth,
        [x, y] = this.at ?? this.#last;
      this.at = [x - movementX * metres, y + movementY * metres];
      changed();
    });
  }

  /** Multiplies its height. */
  zoom(factor: number): void {
    if (!this.on) return;
    this.height = Math.min(HIGHEST, Math.max(LOWEST, this.height * factor));
    this.#changed();
  }

  /** Its eye, with y at the top of the picture. */
  eye(agent: number[] | null): Eye {
    this.#last = this.at ?? agent ?? this.#last;
    return { position: [...this.#last, this.height], ahead: [0, 0, -1], up: [0, 1, 0], fov: FOV };
  }
}
