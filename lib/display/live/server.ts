/** The live view's web server. It has a thread of its own, so that it answers while the user's loop runs. */
import { timingSafeEqual } from "node:crypto";
import { parentPort, workerData } from "node:worker_threads";
import { CELL, COMMANDS, KINDS, PAD_SCALE, type Reply } from "./protocol.ts";

/** What the server is started with. */
export interface ServerData {
  cells: Int32Array;
  /** With 0, any free one. */
  port: number;
  token: string;
  /** It stands for the token once. A browser is started with it, since other users can read a command line. */
  ticket: string;
  page: string;
}

/** Packed messages by kind, or null to stop. They are bare buffers: Deno visits each byte of an array that is posted. */
export type Post = Partial<Record<typeof KINDS[number], ArrayBuffer>> | null;

const { cells, port, token, page } = workerData as ServerData;
let ticket: string | null = (workerData as ServerData).ticket;

const HEADERS = {
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "content-security-policy": "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; " +
    "img-src data:; connect-src 'self'; frame-ancestors 'none'",
};

/** The longest reply that is read, in characters. */
const LONGEST_REPLY = 1000;

const newest: NonNullable<Post> = {};
const viewers = new Map<WebSocket, { has: NonNullable<Post>; ready: boolean }>();

function catchUp(socket: WebSocket): void {
  const viewer = viewers.get(socket);
  if (!viewer?.ready || socket.readyState !== WebSocket.OPEN) return;
  for (const kind of KINDS) {
    if (viewer.has[kind] === newest[kind]) continue;
    socket.send(viewer.has[kind] = newest[kind]!);
    if (kind === "frame") viewer.ready = false;
  }
}

function take(socket: WebSocket, { ready, keys, pad, bird, command }: Reply): void {
  if (typeof keys === "number") Atomics.or(cells, CELL.tapped, keys & ~Atomics.exchange(cells, CELL.keys, keys));
  if (typeof bird === "number") Atomics.store(cells, CELL.bird, bird);
  if (Array.isArray(pad)) {
    for (let i = 0; i < 6; i++) Atomics.store(cells, CELL.pad + i, Math.max(-1, Math.min(1, pad[i])) * PAD_SCALE);
  }
  if (pad !== undefined) Atomics.store(cells, CELL.hasPad, Number(pad !== null));
  if (command && COMMANDS.includes(command)) Atomics.add(cells, CELL.commands + COMMANDS.indexOf(command), 1);
  if (ready) {
    viewers.get(socket)!.ready = true;
    catchUp(socket);
  }
}

function countViewers(): void {
  Atomics.store(cells, CELL.viewers, viewers.size);
  Atomics.notify(cells, CELL.viewers);
}

function join(request: Request): Response {
  const { socket, response } = Deno.upgradeWebSocket(request);
  socket.onopen = () => {
    viewers.set(socket, { has: {}, ready: true });
    countViewers();
    catchUp(socket);
  };
  socket.onmessage = ({ data }) => {
    try {
      take(socket, JSON.parse(data.length <= LONGEST_REPLY ? data : ""));
    } catch {
      socket.close(1000, "That was no reply of the live view's.");
    }
  };
  socket.onclose = () => {
    take(socket, { keys: 0, pad: null, bird: 0 }); // A page that has gone must not hold the throttle down.
    viewers.delete(socket);
    countViewers();
  };
  return response;
}

function matches(given: string | null, secret: string | null): boolean {
  const [a, b] = [given, secret].map((text) => new TextEncoder().encode(text ?? ""));
  return b.length > 0 && a.length === b.length && timingSafeEqual(a, b);
}

function refuse(status: number, reason: string): Response {
  return new Response(`${reason}\n`, { status, headers: HEADERS });
}

function answer(request: Request): Response {
  const host = request.headers.get("host") ?? "", origin = request.headers.get("origin");
  // Any port will do, since a tunnel may have another. A name that merely resolves to this machine will not.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/.test(host) || !URL.canParse(request.url)) {
    return refuse(403, "The live view answers only to 127.0.0.1 and localhost.");
  }
  const { pathname, searchParams } = new URL(request.url);
  const upgrade = request.headers.get("upgrade")?.toLowerCase() === "websocket";
  if ((upgrade || origin !== null) && origin !== `http://${host}`) {
    return refuse(403, "The live view answers only to its own page.");
  }
  if (request.method !== "GET" || pathname !== "/") return refuse(404, "The live view has no such page.");
  if (matches(searchParams.get("ticket"), ticket)) {
    ticket = null;
    return new Response(null, { status: 303, headers: { ...HEADERS, location: `/?token=${token}` } });
  }
  if (!matches(searchParams.get("token"), token)) {
    return refuse(403, "The live view needs its token. Use the whole address that the env printed.");
  }
  return upgrade ? join(request) : new Response(page, { headers: { ...HEADERS, "content-type": "text/html" } });
}

function announce(state: number): void {
  Atomics.store(cells, CELL.port, state);
  Atomics.notify(cells, CELL.port);
}

try {
  const onError = (): Response => refuse(400, "The live view cannot read that request.");
  const server = Deno.serve({ hostname: "127.0.0.1", port, onError, onListen: ({ port }) => announce(port) }, answer);
  parentPort!.on("message", async (post: Post) => {
    Object.assign(newest, post);
    for (const socket of viewers.keys()) post ? catchUp(socket) : socket.close(1000);
    if (post) return;
    await server.shutdown();
    announce(0);
  });
} catch {
  announce(-1);
}
