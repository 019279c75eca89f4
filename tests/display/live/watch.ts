/** A stand-in for the live view's page, for tests that have no browser. */
import type { Frame, Message, Reply, Settings } from "../../../lib/display/live/protocol.ts";
import { unpack } from "../../../lib/display/viewer/wire.ts";

Deno.env.set("BROWSER", "none");

/** Waits until a condition holds. */
export async function until(condition: () => unknown, what: string): Promise<void> {
  for (const end = Date.now() + 60_000; !await condition(); await new Promise((resolve) => setTimeout(resolve, 5))) {
    if (Date.now() > end) throw new Error(`Waited in vain for ${what}.`);
  }
}

/** Joins a live view. `seen` holds the newest message of each kind. */
export async function watch(url: string) {
  const socket = new WebSocket(url.replace("http", "ws"), { headers: { origin: new URL(url).origin } });
  const seen: { settings?: Settings; frame?: Frame; land?: object } = {};
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    const message = unpack<Message>(data);
    Object.assign(seen, message);
    if ("frame" in message) socket.send(JSON.stringify({ ready: true }));
  };
  await until(() => seen.frame, "the first frame");
  return { socket, seen, send: (reply: Reply) => socket.send(JSON.stringify(reply)) };
}

/** Sends replies as a page that then leaves, and returns once the server has taken them. */
export async function press(url: string, ...replies: Reply[]): Promise<void> {
  const { socket, send } = await watch(url);
  replies.forEach(send);
  await new Promise((resolve) => {
    socket.onclose = resolve;
    socket.close();
  });
}
