import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { ConfigError, describe } from "../../core/errors.ts";
import { inNotebook } from "../../core/show.ts";
import type { Hands } from "../../policies/manual_control.ts";
import { pack } from "../viewer/wire.ts";
import { livePage } from "./markup.ts";
import { CELL, CELLS, COMMANDS, KEYS, type Message, PAD_SCALE } from "./protocol.ts";
import type { Post, ServerData } from "./server.ts";

/** How long to wait for the server to start, for it to stop, and for a browser that was started, in milliseconds. */
const START_MS = 60_000, STOP_MS = 1000, BROWSER_MS = 8000;

function wantedPort(): number {
  const text = Deno.env.get("ROADBOOK_PORT") || "0";
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new ConfigError(`Cannot use ROADBOOK_PORT: expected a port from 0 to 65535, got ${describe(text)}.`);
}

/** The command that opens a page, where there is a person at a screen. */
function browserCommand(): string[] | null {
  const chosen = Deno.env.get("BROWSER"), { os } = Deno.build;
  if (chosen) return chosen === "none" ? null : [chosen];
  if (!inNotebook() && !Deno.stdout.isTerminal()) return null;
  if (os === "darwin") return ["open"];
  if (os === "windows") return ["rundll32", "url.dll,FileProtocolHandler"];
  return Deno.env.get("DISPLAY") || Deno.env.get("WAYLAND_DISPLAY") ? ["xdg-open"] : null;
}

/** An env's end of its server. Every call is synchronous. */
export class Link {
  /** The page's address, with its token. */
  readonly url: string;
  readonly #ticketUrl: string;
  readonly #cells = new Int32Array(new SharedArrayBuffer(4 * CELLS));
  readonly #worker: Worker;

  /** Starts the server, and waits until it listens. */
  constructor() {
    const cells = this.#cells, [token, ticket] = [0, 1].map(() => randomBytes(16).toString("hex"));
    const workerData: ServerData = { cells, port: wantedPort(), token, ticket, page: livePage() };
    this.#worker = new Worker(new URL(`./server${import.meta.url.slice(-3)}`, import.meta.url), {
      workerData,
      env: SHARE_ENV, // A copy would need leave to read every variable.
    });
    this.#worker.unref(); // A script that forgets to close its env still ends.
    Atomics.wait(cells, CELL.port, 0, START_MS);
    const port = Atomics.load(cells, CELL.port);
    if (port <= 0) {
      this.#worker.terminate();
      const hint = workerData.port
        ? `Is port ${workerData.port}, from ROADBOOK_PORT, in use?`
        : "It needs --allow-net.";
      throw new ConfigError(`Cannot open the live view: its server could not listen on 127.0.0.1. ${hint}`);
    }
    this.url = `http://127.0.0.1:${port}/?token=${token}`;
    this.#ticketUrl = `http://127.0.0.1:${port}/?ticket=${ticket}`;
  }

  /** Opens the page in a browser, if there is one, and gives it a while to arrive. */
  openBrowser(): void {
    const [command, ...args] = browserCommand() ?? [];
    if (!command) return;
    const child = spawn(command, [...args, this.#ticketUrl], { stdio: "ignore", detached: true });
    child.on("error", () => {}).unref(); // The address has been printed.
    if (child.pid) Atomics.wait(this.#cells, CELL.viewers, 0, BROWSER_MS);
  }

  /** How many pages are connected. */
  get viewers(): number {
    return Atomics.load(this.#cells, CELL.viewers);
  }

  /** The height of the page's bird's-eye view, or 0 in the chase. */
  get birdHeight(): number {
    return Atomics.load(this.#cells, CELL.bird);
  }

  /** Sends messages to every page, and to those that come later. */
  post(messages: readonly Message[]): void {
    const post: Post = Object.fromEntries(messages.map((message) => [Object.keys(message)[0], pack(message).buffer]));
    this.#worker.postMessage(post);
  }

  /** How often a command was given since the last call. */
  presses(command: typeof COMMANDS[number]): number {
    return Atomics.exchange(this.#cells, CELL.commands + COMMANDS.indexOf(command), 0);
  }

  /** The controls now. A key that went down and up since the last call counts as down. */
  controls(): Omit<Hands, "autopilot"> {
    const cells = this.#cells, keys = Atomics.load(cells, CELL.keys) | Atomics.exchange(cells, CELL.tapped, 0);
    const down = (key: keyof typeof KEYS): number => keys & KEYS[key] ? 1 : 0;
    const pad = Array.from({ length: 6 }, (_, i) => Atomics.load(cells, CELL.pad + i) / PAD_SCALE);
    return {
      steer: down("left") - down("right"),
      pedal: down("brake") ? -1 : down("throttle"),
      pad: Atomics.load(cells, CELL.hasPad) ? { axes: pad.slice(0, 4), triggers: pad.slice(4) } : null,
    };
  }

  /** Blocks this thread for a while. */
  sleep(milliseconds: number): void {
    if (milliseconds > 0) Atomics.wait(this.#cells, CELL.port, Atomics.load(this.#cells, CELL.port), milliseconds);
  }

  /** Stops the server, and waits until its port is free. */
  close(): void {
    const port = Atomics.load(this.#cells, CELL.port);
    this.#worker.postMessage(null satisfies Post);
    Atomics.wait(this.#cells, CELL.port, port, STOP_MS);
    this.#worker.terminate();
  }
}
