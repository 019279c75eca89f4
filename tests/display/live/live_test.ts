import assert from "node:assert/strict";
import { request } from "node:http";
import { DepthCamera, MetaDriveEnv, MultiAgentRoundaboutEnv, QuitError, RGBCamera } from "../../../mod.ts";
import { KEYS } from "../../../lib/display/live/protocol.ts";
import { ROW } from "../../../lib/render/gpu/set.ts";
import { press, until, watch } from "./watch.ts";

const liveTest = (name: string, fn: () => Promise<void>) =>
  Deno.test({ name, sanitizeOps: false, sanitizeResources: false, fn });

const FAST = { log_level: "ERROR", physics: "planar", force_render_fps: 1e6, height_scale: 0 } as const;
const ROAD = { ...FAST, map: "S", traffic_density: 0 } as const;

function statusOf(url: string, headers: Record<string, string> = {}): Promise<number | undefined> {
  return new Promise((resolve, reject) =>
    request(url, { headers, agent: false }, (response) => resolve(response.resume().statusCode))
      .on("upgrade", (response, socket) => resolve((socket.destroy(), response.statusCode)))
      .on("error", reject).end()
  );
}

liveTest("the server wants its token, its own Host and its own Origin, and stops on close", async () => {
  using env = new MetaDriveEnv({ ...ROAD, use_render: true });
  assert.equal(env.liveView!.url, null);
  env.reset();
  const url = env.liveView!.url!, { origin, hostname, port } = new URL(url);
  const upgrade = {
    connection: "Upgrade",
    upgrade: "websocket",
    "sec-websocket-key": btoa("sixteen letters."),
    "sec-websocket-version": "13",
  };
  assert.equal(hostname, "127.0.0.1");
  assert.equal(await statusOf(url), 200);
  assert.equal(await statusOf(url, { host: `localhost:${port}` }), 200);
  assert.equal(await statusOf(url, { ...upgrade, origin }), 101);
  for (const query of ["", "?token=", "?ticket=", `?token=${"0".repeat(32)}`]) {
    assert.equal(await statusOf(`${origin}/${query}`), 403, query);
    assert.equal(await statusOf(`${origin}/${query}`, { ...upgrade, origin }), 403, query);
  }
  for (const host of ["other.test", `127.0.0.1.other.test:${port}`]) assert.equal(await statusOf(url, { host }), 403);
  for (const other of [{}, { origin: "null" }, { origin: "http://other.test" }, { origin: "http://127.0.0.1" }]) {
    assert.equal(await statusOf(url, { ...upgrade, ...other }), 403);
  }
  assert.equal(await statusOf(url.replace("/?", "/mod.ts?")), 404);

  const { socket } = await watch(url), { socket: garbled } = await watch(url);
  garbled.send("{");
  await until(() => garbled.readyState === WebSocket.CLOSED, "a garbled reply to end its connection");
  env.close();
  assert.equal(env.liveView!.url, null);
  await until(() => socket.readyState === WebSocket.CLOSED, "the page to be told");
  await assert.rejects(statusOf(url), /ECONNREFUSED|refused/);
  env.reset();
  assert.notEqual(new URL(env.liveView!.url!).search, new URL(url).search);
});

liveTest("a page gets the newest step with its panels and marks, and watching changes no result", async () => {
  const config = {
    ...ROAD,
    sensors: { eye: [RGBCamera, 32, 16], depth: [DepthCamera, 8, 4] },
    vehicle_config: { show_lidar: true, show_navi_mark: false, lidar: { num_lasers: 12, gaussian_noise: 0.1 } },
  } as const;
  using env = new MetaDriveEnv({ ...config, use_render: true, interface_panel: ["eye", "depth", "lidar"] });
  using plain = new MetaDriveEnv(config);
  for (const each of [env, plain]) each.reset({ seed: 0 });
  const { seen } = await watch(env.liveView!.url!);
  env.liveView!.text = { note: "<b>", share: 0.5 };
  for (let step = 0; step < 20; step++) assert.deepEqual(env.step([0, 1]).obs.data, plain.step([0, 1]).obs.data);
  await until(() => seen.frame!.step === 20, "the last step");
  const { gauges, panels: [eye, depth, lidar], text, moment } = seen.frame!;
  assert.equal(gauges!.speedKmH, env.agent.speedKmH);
  assert.equal(text, "note: <b>\nshare: 0.5");
  assert.deepEqual(eye.pixels, env.engine.getSensor<RGBCamera>("eye").perceive({ toFloat: false }).data);
  assert.deepEqual([depth.width, depth.height, lidar.beams.length], [8, 4, 12]);
  assert.equal(moment.table.length / ROW.length, 1 + 12);
  assert.equal(seen.settings!.dashboard, false);
  assert.throws(
    () => new MetaDriveEnv({ ...ROAD, use_render: true, interface_panel: ["lidr"] }),
    /"lidr" in "interface_panel".*Did you mean "lidar"/,
  );
});

liveTest("a tap between steps counts once, R truncates, T hands over and Esc throws", async () => {
  using env = new MetaDriveEnv({ ...ROAD, manual_control: true });
  env.reset();
  const url = env.liveView!.url!;
  await press(url, { keys: KEYS.throttle | KEYS.left });
  await until(() => env.liveView!.viewers === 0, "the page to leave");
  assert.deepEqual(env.step([1, -1]).info.action.map((value) => value.toFixed(2)), ["0.04", "0.10"]);
  assert.deepEqual(env.step().info.action, [0, 0]);
  await press(url, { command: "autopilot" }, { command: "restart" }, { command: "pace" });
  const { truncated, info } = env.step();
  assert.deepEqual([truncated, info.manual_control, env.liveView!.paced], [true, false, false]);
  assert(info.action[1] > 0.1);
  env.reset();
  assert.equal(env.step().truncated, false);
  await press(url, { command: "quit" });
  assert.throws(() => env.step(), QuitError);
  assert.equal(env.liveView!.url, null);
});

liveTest("with many agents, Q passes the controls to the next, and R ends the episode for all", async () => {
  using env = new MultiAgentRoundaboutEnv({ ...FAST, num_agents: 3, manual_control: true });
  env.reset({ seed: 0 });
  const byHand = () => Object.values(env.step({ agent2: [0, 1] }).info).map((info) => info.manual_control);
  assert.deepEqual(byHand(), [true, false, false]);
  await press(env.liveView!.url!, { command: "next" });
  assert.deepEqual(byHand(), [false, true, false]);
  assert.equal(env.agents.agent2.throttleBrake, 1);
  await press(env.liveView!.url!, { command: "restart" });
  assert.equal(env.step().truncated.__all__, true);
});

liveTest("a script that opens a browser by its ticket and never closes its env still ends", async () => {
  if (Deno.build.os === "windows") return;
  const folder = Deno.makeTempDirSync(), browser = `${folder}/browser`;
  const visit = `
    const first = await fetch(Deno.args[0]), again = await fetch(Deno.args[0]);
    Deno.writeTextFileSync("${folder}/seen", [Deno.args[0], first.status, again.status].join(" "));
    new WebSocket(first.url.replace("http", "ws"), { headers: { origin: new URL(first.url).origin } });`;
  Deno.writeTextFileSync(`${folder}/visit.js`, visit);
  Deno.writeTextFileSync(browser, `#!/bin/sh\nexec "${Deno.execPath()}" run -A "${folder}/visit.js" "$1"`, {
    mode: 0o700,
  });
  const code = `
    import { MetaDriveEnv } from ${JSON.stringify(import.meta.resolve("../../../mod.ts"))};
    const env = new MetaDriveEnv({ ...${JSON.stringify(ROAD)}, use_render: true });
    env.reset();
    while (env.liveView.viewers === 0) env.step([0, 0]);`;
  const options = { args: ["eval", code], env: { BROWSER: browser }, signal: AbortSignal.timeout(90_000) };
  assert((await new Deno.Command(Deno.execPath(), options).output()).success);
  assert.match(Deno.readTextFileSync(`${folder}/seen`), /\/\?ticket=\w{32} 200 403$/);
  Deno.removeSync(folder, { recursive: true });
});
