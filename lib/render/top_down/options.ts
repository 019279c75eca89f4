import { BOOLEAN, either, integer, oneOf, optional, positive, type Rule, STRING, tuple } from "../../core/rules.ts";
import { GROUP, POINT } from "../../engine/config_rules.ts";
import type { Bounds } from "../../geometry/box.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import type { Viewport } from "./canvas.ts";

/** Options of a picture of a map. */
export interface MapPictureOptions {
  /** `[width, height]`, in pixels. 800 by 800 by default. */
  screenSize?: readonly [width: number, height: number];
  /** Pixels to a metre. By default the whole map fits, or when following an agent, 100 m do. */
  scaling?: number | null;
  /** The world position at the middle of the picture. */
  cameraPosition?: Readonly<Vec2> | null;
}

/** Options of `env.render`. */
export interface RenderOptions extends MapPictureOptions {
  /** The kind of picture. All four words mean the view from above. */
  mode?: "top_down" | "topdown" | "bev" | "birdview";
  /** Follow the agent, or show the whole map. An env with one agent follows it by default. */
  view?: "agent" | "map";
  /** Turn the picture so that the agent faces up. */
  targetAgentHeadingUp?: boolean;
  /** Each moving actor leaves a trail through its places in this many pictures. 15 by default. */
  numStack?: number;
  /** The agent's trail goes back to the first picture of the episode. */
  drawTargetVehicleTrajectory?: boolean;
  /** Tint the lanes of the agent's route. True by default. */
  showRoute?: boolean;
  /** Write each agent's id beside it. */
  showAgentName?: boolean;
  /** Text for the top left corner. An object gives one line for each key. */
  text?: string | Record<string, unknown> | null;
  /** Only false: no window is opened. For a live view, set `use_render`. */
  window?: false;
}

const SIDE = integer(1, 8192);

/** What each of the {@linkcode MapPictureOptions} accepts. */
export const MAP_PICTURE_RULES: Record<keyof MapPictureOptions, Rule> = {
  screenSize: tuple("[width, height], each a whole number from 1 to 8192", SIDE, SIDE),
  scaling: optional(positive(1000)),
  cameraPosition: optional(POINT),
};

/** What each of the {@linkcode RenderOptions} accepts. */
export const RENDER_RULES: Record<keyof RenderOptions, Rule> = {
  mode: oneOf("top_down", "topdown", "bev", "birdview"),
  view: oneOf("agent", "map"),
  ...MAP_PICTURE_RULES,
  targetAgentHeadingUp: BOOLEAN,
  numStack: integer(0, 100_000),
  drawTargetVehicleTrajectory: BOOLEAN,
  showRoute: BOOLEAN,
  showAgentName: BOOLEAN,
  text: optional(either(STRING, GROUP)),
  window: { expected: "false, since a live view comes from use_render", test: (value) => value === false },
};

/** The view of all that lies within some bounds, unless the options say otherwise. */
export function viewOf({ minX, minY, maxX, maxY }: Bounds, options: MapPictureOptions): Viewport {
  const [width, height] = options.screenSize ?? [800, 800];
  const centre = options.cameraPosition ?? [(minX + maxX) / 2, (minY + maxY) / 2];
  const reachX = Math.max(10, maxX - centre[0], centre[0] - minX),
    reachY = Math.max(10, maxY - centre[1], centre[1] - minY);
  const scale = options.scaling ?? 0.48 * Math.min(width / reachX, height / reachY);
  return { width, height, centre, scale, up: Math.PI / 2 };
}
