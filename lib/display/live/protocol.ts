/** What an env, its server and its pages say to each other. This file must run in a browser too. */
import type { Figure, Land } from "../../render/gpu/set.ts";
import type { Moment } from "../viewer/moment.ts";

/** The parts of the page that the config turns on and off. */
export interface Settings {
  size: readonly [width: number, height: number];
  interface: boolean;
  dashboard: boolean;
  compass: boolean;
  fps: boolean;
  logo: boolean;
  mouse: boolean;
  /** The device that drives, or null without `manual_control`. */
  controller: string | null;
  /** The bird's-eye view's first height, and its first place, if that is not above the agent. */
  bird: { height: number; at: number[] | null };
}

/** What a sensor of `interface_panel` reads: a picture in RGB, or each beam's share of its range. */
export type Panel =
  | { name: string; width: number; height: number; pixels: Uint8Array }
  | { name: string; beams: Float32Array; first: number };

/** The read-outs of the agent that is followed. */
export interface Gauges {
  id: string;
  speedKmH: number;
  steering: number;
  throttle: number;
  /** The share of its route that it has driven. */
  completion: number | null;
  /** The angle of its next checkpoint, in radians to the left. */
  bearing: number | null;
  /** The next turn, under `show_navigation_arrow`. */
  turn: "left" | "right" | null;
  /** What it has hit or crossed. */
  alarm: string | null;
}

/** One step. */
export interface Frame {
  moment: Moment;
  /** How long the page should take to get there from the last, in seconds. */
  seconds: number;
  daytime: string | null;
  seed: number;
  step: number;
  gauges: Gauges | null;
  panels: Panel[];
  /** Short words for what is going on, such as "Paused". */
  badges: string[];
  text: string;
}

/** A message to a page. It gets the newest of each kind, in this order, and is sent no more until it answers. */
export type Message = { settings: Settings } | { land: Land } | { figures: readonly Figure[] } | { frame: Frame };

/** The kinds of {@linkcode Message}. */
export const KINDS = ["settings", "land", "figures", "frame"] as const;

/** The keys that drive, as bits. */
export const KEYS = { left: 1, right: 2, throttle: 4, brake: 8 } as const;

/** What a key press asks of the env. */
export const COMMANDS = ["pause", "restart", "pace", "autopilot", "next", "quit"] as const;

/** A message from a page. */
export interface Reply {
  /** It has drawn the last frame. */
  ready?: true;
  /** The {@linkcode KEYS} that are down. */
  keys?: number;
  /** Four axes and two triggers, or null if no pad is connected. */
  pad?: number[] | null;
  /** The height of its bird's-eye view, or 0 in the chase. */
  bird?: number;
  command?: typeof COMMANDS[number];
}

/**
 * The cells of the memory that the server writes and the env reads, since a loop that never yields gets no messages.
 * `port` is -1 if the server could not start and 0 once it has stopped. `tapped` has the keys that went down since the
 * last step. From `commands` on, each command's presses are counted.
 */
export const CELL = { port: 0, viewers: 1, keys: 2, tapped: 3, bird: 4, hasPad: 5, pad: 6, commands: 12 } as const;

/** How many cells there are. */
export const CELLS: number = CELL.commands + COMMANDS.length;

/** An axis of 1 is this in its cell. */
export const PAD_SCALE = 2 ** 15;
