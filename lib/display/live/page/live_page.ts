/// <reference lib="dom" />
/** The live view's page. It glides from step to step at the screen's own rate. */
import { Vector3 } from "three/webgpu";
import { aim } from "../../../render/gpu/painter.ts";
import type { Figure, Land } from "../../../render/gpu/set.ts";
import { between, type Moment } from "../../viewer/moment.ts";
import { part, Screen } from "../../viewer/page/screen.ts";
import { unpack } from "../../viewer/wire.ts";
import type { Frame, Message, Reply, Settings } from "../protocol.ts";
import { Bird } from "./bird.ts";
import { arrange, report, say } from "./hud.ts";
import { readPad, watchKeys } from "./input.ts";

/** A glide is this much longer than the last gap between steps, so that a late step does not stop it. */
const SLACK = 1.15;

/** How often a pad is read, in milliseconds. */
const PAD_MS = 20;

class LivePage {
  readonly #screen: Screen;
  readonly #bird: Bird;
  readonly #socket = new WebSocket(location.href.replace(/^http/, "ws").replace(/#.*/, ""));
  #settings!: Settings;
  #land!: Land;
  #figures: readonly Figure[] = [];
  /** The newest frame, when it came, and what was on the screen then. */
  #glide: { frame: Frame; land: Land; since: number; from: Moment | null } | null = null;
  #shown: Moment | null = null;
  #stale = true;
  #answered = true;
  #saving = false;
  #pad = "null";
  #drawn = 0;

  constructor(screen: Screen) {
    const bird = this.#bird = new Bird(screen.canvas, () => this.#viewChanged()), socket = this.#socket;
    const ask = (command: Reply["command"]) => () => this.#send({ command });
    this.#screen = screen;
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => this.#receive(unpack<Message>(data));
    socket.onclose = () => say("notice", "The env has closed.");
    watchKeys((reply) => this.#send(reply), {
      b: () => this.#look(true),
      q: () => bird.on ? this.#look(false) : ask("next")(),
      "+": () => bird.zoom(1 / 1.15),
      "=": () => bird.zoom(1 / 1.15),
      "-": () => bird.zoom(1.15),
      h: () => part("help").hidden = !part("help").hidden,
      c: () => this.#saving = this.#stale = true,
      p: ask("pause"),
      r: ask("restart"),
      f: ask("pace"),
      t: ask("autopilot"),
      escape: ask("quit"),
    });
    setInterval(() => this.#sendPad(), PAD_MS);
    setInterval(() => this.#countFrames(), 1000);
    screen.loop((now, resized) => this.#draw(now, resized));
  }

  #send(reply: Reply): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(reply));
  }

  #wantsPad(): boolean {
    return (this.#settings?.controller ?? "keyboard") !== "keyboard";
  }

  #sendPad(): void {
    const pad = this.#wantsPad() ? readPad() : null;
    if (String(pad) !== this.#pad) this.#send({ pad });
    this.#pad = String(pad);
  }

  #countFrames(): void {
    say("fps", this.#settings?.fps && `${this.#settings.interface ? " · " : ""}${this.#drawn} fps`);
    this.#drawn = 0;
  }

  #look(down: boolean): void {
    if (!this.#glide) return;
    const { at } = this.#settings.bird, bird = this.#bird;
    bird.at = down && !bird.on && at ? at.map((value, axis) => value - this.#land.origin[axis]) : null;
    bird.on = down;
    this.#viewChanged();
  }

  #viewChanged(): void {
    this.#stale = true;
    this.#send({ bird: this.#bird.on ? this.#bird.height : 0 });
  }

  #receive(message: Message): void {
    if ("settings" in message) {
      arrange(this.#settings = message.settings);
      this.#bird.height = message.settings.bird.height;
    } else if ("land" in message) {
      this.#land = message.land;
      this.#bird.at = this.#shown = null;
    } else if ("figures" in message) this.#figures = message.figures;
    else {
      const { frame } = message, padless = this.#wantsPad() && this.#pad === "null";
      const from = this.#glide?.land === this.#land ? this.#shown : null;
      this.#glide = { frame, land: this.#land, since: performance.now(), from };
      this.#stale = true;
      this.#answered = false;
      part("main").hidden = false;
      say("notice", null);
      report(this.#settings, frame, padless ? ["Press a button on the controller, or drive with the keys"] : []);
    }
  }

  #draw(now: number, resized: boolean): void {
    if (!this.#glide || !(this.#stale || resized)) return;
    const { frame: { moment: to, seconds, daytime }, land, since, from } = this.#glide, screen = this.#screen;
    const share = from && seconds > 0 ? (now - since) / (1000 * SLACK * seconds) : 1;
    const { table, eye: chase, agent } = this.#shown = between(from ?? to, to, share);
    const eye = this.#bird.on ? this.#bird.eye(agent) : chase;
    const focus = this.#bird.on ? new Vector3(eye.position[0], eye.position[1], 0) : undefined;
    aim(screen.camera, eye, screen.aspect);
    screen.draw({ land, table, figures: this.#figures, daytime }, eye.fov, focus);
    this.#stale = share < 1;
    this.#drawn++;
    if (!this.#answered) this.#send({ ready: true });
    this.#answered = true;
    if (this.#saving) this.#save();
  }

  /** A canvas can be read only in the frame that drew it. */
  #save(): void {
    const { seed, step } = this.#glide!.frame, href = this.#screen.canvas.toDataURL();
    this.#saving = false;
    Object.assign(document.createElement("a"), { href, download: `roadbook_${seed}_${step}.png` }).click();
  }
}

/** Connects to the env, and shows it. */
export async function start(): Promise<void> {
  try {
    new LivePage(await Screen.open(part("view")));
  } catch (error) {
    say("notice", `The live view needs WebGL 2, and this browser gave none: ${error}`);
  }
}
