import { Logger } from "../../core/log.ts";
import { registerView } from "../../core/show.ts";
import type { Engine } from "../../engine/engine.ts";
import { type LiveSession, QuitError, registerLiveView } from "../../envs/live_view.ts";
import { HANDS } from "../../policies/manual_control.ts";
import { FIGURES, landOf } from "../../render/gpu/flatten.ts";
import type { Land } from "../../render/gpu/set.ts";
import { sceneOf } from "../../render/scene/mod.ts";
import { daytimeOf } from "../../sensors/cameras/gpu_link.ts";
import { htmlBundle } from "../display.ts";
import { html } from "../html.ts";
import { formatValue } from "../text.ts";
import { momentOf } from "../viewer/capture.ts";
import { Link } from "./link.ts";
import { COMMANDS, type Message, type Settings } from "./protocol.ts";
import { gaugesOf, panelsOf, settingsOf } from "./readings.ts";

/** Steps that come faster than this are not all shown, in milliseconds. */
const LEAST_GAP = 25;

/** A page takes at most this long to glide from one step to the next, and a pause is looked at this often. */
const LONGEST_GLIDE = 500, POLL = 20;

/** An env that has shown nothing for this long was not being stepped, in milliseconds. */
const IDLE = 3000;

/** One env's live view. */
class Session implements LiveSession {
  text: LiveSession["text"] = null;
  autopilot = false;
  paced = true;
  restarting = false;
  readonly #engine: Engine;
  readonly #settings: Settings;
  #link: Link | null = null;
  /** What the server has been given. */
  #sent: { land: Land | null; figures: number; at: number } = { land: null, figures: 0, at: -Infinity };
  /** When the next step may start. */
  #due = 0;
  #paused = false;
  /** The timer that shows a step that was skipped, should no other follow. */
  #late: ReturnType<typeof setTimeout> | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#settings = settingsOf(engine);
    const idle = { steer: 0, pedal: 0, pad: null };
    HANDS.set(engine, () => ({ ...this.#link?.controls() ?? idle, autopilot: this.autopilot }));
  }

  get url(): string | null {
    return this.#link?.url ?? null;
  }

  get viewers(): number {
    return this.#link?.viewers ?? 0;
  }

  begin(): void {
    this.restarting = false;
    if (this.#link) {
      // What was pressed while no loop ran was not meant for this one.
      const idle = performance.now() - this.#sent.at > IDLE;
      for (const command of idle ? COMMANDS : ["restart"] as const) this.#link.presses(command);
      return this.show();
    }
    const link = this.#link = new Link();
    this.#sent = { land: null, figures: 0, at: -Infinity };
    link.post([{ settings: this.#settings }]);
    this.#post(0);
    // Whatever the env's log_level, since without its address the view cannot be found.
    new Logger("LiveView", "INFO").info(`Open ${link.url}`);
    link.openBrowser();
  }

  beforeStep(): void {
    const link = this.#link, { force_render_fps: rate, decision_repeat } = this.#engine.config;
    if (!link) return;
    if (this.paced) link.sleep(this.#due - performance.now());
    this.#obey(link);
    while (this.#paused) {
      link.sleep(POLL);
      this.#obey(link);
    }
    const period = 1000 * (rate === null ? this.#engine.stepSeconds : decision_repeat / rate), now = performance.now();
    // A step that is a little late is made up for. After a longer wait, the clock starts again.
    this.#due = (this.paced && now - this.#due < period / 2 ? this.#due : now) + (this.paced ? period : 0);
  }

  #obey(link: Link): void {
    if (link.presses("quit") > 0) {
      this.close();
      throw new QuitError("The live view was closed with Esc.");
    }
    const switched = (command: "pace" | "autopilot" | "pause"): boolean => link.presses(command) % 2 === 1;
    if (switched("pace")) this.paced = !this.paced;
    if (switched("autopilot")) this.autopilot = !this.autopilot;
    if (link.presses("restart") > 0) this.restarting = true;
    const turns = link.presses("next"), { agents, config, trackedAgent } = this.#engine, ids = [...agents.keys()];
    if (turns > 0 && ids.length > 1) {
      config.prefer_track_agent = ids[(ids.findIndex((id) => agents.get(id) === trackedAgent) + turns) % ids.length];
    }
    // With no page left, nobody could end a pause.
    const paused = this.#paused !== switched("pause") && link.viewers > 0 && !this.restarting;
    const changed = paused && (!this.#paused || turns > 0);
    this.#paused = paused;
    if (changed) this.#post(0);
  }

  show(): void {
    const gap = performance.now() - this.#sent.at;
    if (!this.#link) return;
    if (gap >= LEAST_GAP) return this.#post(this.#engine.episodeStep > 0 ? Math.min(gap, LONGEST_GLIDE) : 0);
    if (this.#late === undefined) Deno.unrefTimer(this.#late = setTimeout(() => this.#post(0), LEAST_GAP));
  }

  #post(glide: number): void {
    const engine = this.#engine, link = this.#link!, land = landOf(sceneOf(engine)), messages: Message[] = [];
    const moment = momentOf(engine, land.origin, link.birdHeight), { text } = this;
    this.#cancelLate();
    if (land !== this.#sent.land) messages.push({ land });
    if (FIGURES.length !== this.#sent.figures) messages.push({ figures: FIGURES });
    const lines = Object.entries(text ?? {}).map(([key, value]) => `${key}: ${formatValue(value)}`);
    const frame = {
      moment,
      seconds: glide / 1000,
      daytime: daytimeOf(engine.config),
      seed: engine.seed,
      step: engine.episodeStep,
      gauges: gaugesOf(engine),
      panels: panelsOf(engine),
      badges: this.#badges(),
      text: typeof text === "string" ? text : lines.join("\n"),
    };
    link.post([...messages, { frame }]);
    this.#sent = { land, figures: FIGURES.length, at: performance.now() };
  }

  #badges(): string[] {
    const { config, trackedAgent } = this.#engine;
    const states = {
      "Paused": this.#paused,
      "Full speed": !this.paced,
      "Autopilot: T takes the wheel": config.manual_control && this.autopilot,
      "The protector has taken over": trackedAgent?.policy?.actionInfo?.takeover,
    };
    return Object.entries(states).filter(([, on]) => on).map(([words]) => words);
  }

  #cancelLate(): void {
    clearTimeout(this.#late);
    this.#late = undefined;
  }

  close(): void {
    this.#cancelLate();
    this.#link?.close();
    this.#link = null;
    this.#paused = this.restarting = false;
  }
}

registerLiveView(Session);

registerView(Session, {
  text: ({ url }) => `LiveView(${url ?? "closed"})`,
  bundle: ({ url }) =>
    url ? htmlBundle(html`<a href="${url}" target="_blank" rel="noreferrer">Open the live view</a>`) : {},
});
