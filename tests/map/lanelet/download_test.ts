/** Every request here goes to a server that the test starts on loopback. */
import assert from "node:assert/strict";
import { formatOsm } from "../../../lib/formats/osm.ts";
import { downloadIaiMap, findMapConfig, IaiError, type IaiOptions } from "../../../mod.ts";
import { inFolder, street } from "./osm_text.ts";

const TOWN = {
  osm_map: formatOsm(street([49, 8.4])),
  map_origin: [49, 8.4],
  map_center: [50, 0],
  static_actors: [{ actor_id: 7, agent_type: "traffic-light", x: 45, y: -2, orientation: 0, length: 1, width: 4 }],
};

type Answer = (request: Request) => Response | Promise<Response>;
const ok: Answer = () => Response.json(TOWN), status = (status: number): Answer => () => new Response("no", { status });

/** Runs `use` against an API that knows the key "right", and gives these answers in turn. Returns the map requests. */
async function withApi(answers: Answer[], use: (options: IaiOptions) => Promise<unknown>): Promise<URL[]> {
  const asked: URL[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const url = new URL(request.url);
    if (request.headers.get("x-api-key") !== "right") return new Response("Forbidden", { status: 403 });
    if (url.pathname !== "/v0/location_info") return new Response("{}");
    return answers[Math.min(asked.push(url), answers.length) - 1](request);
  });
  try {
    await use({ url: `http://127.0.0.1:${server.addr.port}/v0`, apiKey: "right", baseBackoff: 0.001, maxRetries: 2 });
  } finally {
    await server.shutdown();
  }
  return asked;
}

Deno.test(
  "a download survives passing failures, and leaves a town that findMapConfig finds",
  inFolder(async (folder) => {
    const asked = await withApi(
      [status(503), status(429), ok],
      (api) => downloadIaiMap("de:a&b", `${folder}/mine`, api),
    );
    assert.equal(asked.length, 3);
    assert.deepEqual([...asked[2].searchParams], [["location", "de:a&b"], ["include_map_source", "True"]]);
    const before = Deno.env.get("TDS_RESOURCE_PATH");
    Deno.env.set("TDS_RESOURCE_PATH", `${folder}/absent${Deno.build.os === "windows" ? ";" : ":"}${folder}`);
    const town = findMapConfig("mine")!;
    before === undefined ? Deno.env.delete("TDS_RESOURCE_PATH") : Deno.env.set("TDS_RESOURCE_PATH", before);
    assert.deepEqual([town.iaiLocationName, town.laneletMapOrigin, town.center], ["de:a&b", [49, 8.4], [50, 0]]);
    assert.deepEqual([town.laneletMap!.lanelets.size, town.stoplines[0].agentType], [4, "traffic_light"]);
    assert(town.meshPath !== null && town.roadMesh!.categories.includes("road"));
  }),
);

Deno.test(
  "a failed download names its cause, is retried only if it may pass, and writes nothing",
  inFolder(async (folder) => {
    const silent: Answer = () => new Promise((resolve) => setTimeout(() => resolve(new Response("late")), 700));
    const moved: Answer = (request) => Response.redirect(new URL("/elsewhere", request.url));
    const cases: [Answer, IaiOptions, RegExp, requests: number][] = [
      [ok, { apiKey: "wrong" }, /key was refused/, 0],
      [status(404), {}, /does not know it \(HTTP 404/, 1],
      [status(500), {}, /HTTP 500/, 3],
      [moved, {}, /HTTP 302/, 1],
      [silent, { timeout: 0.5, maxRetries: 0 }, /no answer came within 0.5 s/, 1],
      [() => new Response('{"osm_map": "<osm'), {}, /not a usable map.*JSON/, 1],
      [() => Response.json({ ...TOWN, osm_map: "<html/>" }), {}, /not an OSM map/, 1],
      [() => Response.json({ ...TOWN, static_actors: [{ actor_id: 1 }] }), {}, /stop line 0/, 1],
    ];
    for (const [answer, options, cause, requests] of cases) {
      const asked = await withApi([answer], (api) =>
        assert.rejects(
          downloadIaiMap("carla:Town03", `${folder}/town`, { ...api, ...options }),
          (error) => error instanceof IaiError && cause.test(error.message),
        ));
      assert.deepEqual([asked.length, [...Deno.readDirSync(folder)]], [requests, []], `${cause}`);
    }
    await withApi(
      [ok],
      (api) => assert.rejects(downloadIaiMap("a", folder, { ...api, apiKey: "" }), /set IAI_API_KEY/),
    );
  }),
);
