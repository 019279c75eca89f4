import { ArgumentError, describe } from "../core/errors.ts";
import { checkByRules } from "../core/options.ts";
import { ANYTHING } from "../core/rules.ts";
import { Display } from "./display.ts";
import type { Frames } from "./frames.ts";
import { ANIMATION_RULES, type AnimationOptions, Gif } from "./gif.ts";
import { type Html, html, script, scriptData } from "./html.ts";
import { START_PLAYERS } from "./player_page.ts";
import { counted } from "./text.ts";

/** Options of {@linkcode player}. */
export interface PlayerOptions extends AnimationOptions {
  /** A line of text for each frame. By default, its number. */
  labels?: readonly string[];
}

/** An animation with a scrub bar. Where scripts do not run it is a plain GIF. Make one with {@linkcode player}. */
export class Player extends Display {
  /** The animation, which can be saved. */
  readonly gif: Gif;
  readonly #labels: readonly string[] | undefined;

  /** See {@linkcode player}. */
  constructor(frames: Frames | Gif, options: PlayerOptions = {}) {
    super();
    checkByRules("make a player", options, { labels: ANYTHING, ...frames instanceof Gif ? {} : ANIMATION_RULES });
    const { labels, ...animation } = options;
    this.gif = frames instanceof Gif ? frames : new Gif(frames, animation);
    if (labels !== undefined && !(Array.isArray(labels) && labels.length === this.gif.frameCount)) {
      const expected = counted(this.gif.frameCount, "label");
      throw new ArgumentError(`Cannot make a player: expected ${expected}, one a frame, got ${describe(labels)}.`);
    }
    this.#labels = labels?.map(String);
  }

  /** Its size and length, on one line. */
  override toString(): string {
    return `Player of a ${this.gif}`;
  }

  /** The GIF, and the script that puts the player in its place. */
  override toHtml(): Html {
    const { frameCount, width, height, preview: { every, shrink } } = this.gif;
    const labelOf = (frame: number): string => this.#labels?.[frame] ?? `frame ${frame}`;
    const data = {
      width: Math.ceil(width / shrink),
      height: Math.ceil(height / shrink),
      labels: Array.from({ length: Math.ceil(frameCount / every) }, (_, i) => labelOf(i * every)),
    };
    return html`<div class="roadbook-player">${this.gif.toHtml()}${scriptData(data)}${script(START_PLAYERS)}</div>`;
  }
}

/**
 * Shows frames in a player with a scrub bar. It writes no file.
 *
 * ```ts
 * import { NdArray } from "@roadbook/sim";
 *
 * player([0.2, 0.8].map((level) => NdArray.full([32, 48, 3], level)), { labels: ["dusk", "noon"], duration: 500 });
 * ```
 */
export function player(frames: Frames | Gif, options: PlayerOptions = {}): Player {
  return new Player(frames, options);
}
