/** Where an env meets the live view of `use_render` and `manual_control`, which `display/` supplies. */
import { ConfigError, RoadbookError } from "../core/errors.ts";
import type { Engine } from "../engine/engine.ts";

/** What `step` throws when the person at the live view has pressed Esc. */
export class QuitError extends RoadbookError {}

/** An env's page in the browser. */
export interface LiveView {
  /** Its address, with the token that it needs. It is null before the first reset, and after `close`. */
  readonly url: string | null;
  /** How many pages are showing it. */
  readonly viewers: number;
  /** Text for its corner, from the next step on. An object gives one line for each key. */
  text: string | Record<string, unknown> | null;
  /** Under `manual_control`, whether the autopilot drives. The key T switches it. */
  autopilot: boolean;
  /** Whether steps are held to the clock. The key F switches it. */
  paced: boolean;
}

/** What an env does with its live view. */
export interface LiveSession extends LiveView {
  /** Whether the person has asked for a new episode, so that this one is truncated. */
  readonly restarting: boolean;
  /** Shows the start of an episode. It opens the view if that is closed. */
  begin(): void;
  /** Waits until a step is due, and takes up what the person has asked for. */
  beforeStep(): void;
  /** Shows the world as it is now. */
  show(): void;
  /** Stops the server. */
  close(): void;
}

type SessionClass = new (engine: Engine) => LiveSession;

let Session: SessionClass | null = null;

/** Names the class of live views. */
export function registerLiveView(type: SessionClass): void {
  Session = type;
}

/** The live view that an engine's config asks for, if any. */
export function liveViewFor(engine: Engine): LiveSession | null {
  if (!engine.config.use_render && !engine.config.manual_control) return null;
  if (Session) return new Session(engine);
  throw new ConfigError('Cannot open a live view here: import the env from "@roadbook/sim", on the main thread.');
}
