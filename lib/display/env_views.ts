/** How envs, maps and what is on them show themselves. */
import { registerView } from "../core/show.ts";
import { Dict, type Space } from "../core/spaces.ts";
import { Actor } from "../engine/actor.ts";
import { Engine } from "../engine/engine.ts";
import { Vehicle } from "../engine/vehicle.ts";
import { AbstractEnv } from "../envs/abstract_env.ts";
import { Snapshot } from "../envs/snapshot.ts";
import { StepStats } from "../envs/stats.ts";
import { Lane } from "../map/lane.ts";
import { Road } from "../map/road.ts";
import { RoadMap } from "../map/road_map.ts";
import { drawMap } from "../render/top_down/mod.ts";
import { changesHtml, changesText, settingsOf } from "./config_view.ts";
import { spaceText } from "./core_views.ts";
import { htmlBundle } from "./display.ts";
import { html } from "./html.ts";
import { grid, heading } from "./layout.ts";
import { pictureHtml } from "./picture.ts";
import { type Cells, tableHtml, tableText } from "./table.ts";
import { counted, formatLiteral } from "./text.ts";

function mapText(map: RoadMap): string {
  const { minX, minY, maxX, maxY } = map.bounds, length = map.lanes.reduce((sum, lane) => sum + lane.length, 0);
  const blocks = map.blocks.length > 0 ? `blocks ${map.blocks.map((block) => block.id).join("")}, ` : "";
  const lanes = `${counted(map.lanes.length, "lane")} of ${(length / 1000).toFixed(1)} km in all`;
  return `${map.constructor.name}: ${blocks}${lanes}, within ${Math.round(maxX - minX)} by ${
    Math.round(maxY - minY)
  } m`;
}

registerView(RoadMap, {
  text: mapText,
  bundle(map) {
    const { minX, minY, maxX, maxY } = map.bounds, shape = (maxY - minY + 10) / (maxX - minX + 10);
    const screenSize = [Math.max(240, Math.min(720, 480 / shape)), Math.max(120, Math.min(480, 720 * shape))];
    const picture = drawMap(map, { screenSize: [Math.round(screenSize[0]), Math.round(screenSize[1])] });
    return htmlBundle(html`${heading(mapText(map))}${pictureHtml(picture, { alt: mapText(map), zoom: 1 })}`);
  },
});

/** Before the first reset and after `close`, the world is empty. */
const isPlaying = ({ actors, map }: Engine): boolean => actors.length > 0 || map.lanes.length > 0;

function worldText(engine: Engine): string {
  if (!isPlaying(engine)) return "no episode; call reset()";
  const agents = counted(engine.agents.size, "agent"), others = engine.actors.length - engine.agents.size;
  return `scenario ${engine.seed}, step ${engine.episodeStep}, ${agents} and ${counted(others, "other actor")}`;
}

function envRows(env: AbstractEnv): Cells {
  const spaceOf = (name: string): string => {
    const space = Reflect.get(env, name) as Space;
    if (!(env.config.is_multi_agent && space instanceof Dict)) return spaceText(space);
    const kinds = new Set(Object.values<Space>(space.spaces).map(spaceText));
    return kinds.size > 0 ? `for each agent, ${[...kinds].join(" or ")}` : "no agent is driving";
  };
  return [
    ["observations", spaceOf("observationSpace")],
    ["actions", spaceOf("actionSpace")],
    ["sensors", [...env.engine.sensors.keys()].join(", ")],
    ["step", `${Number(env.engine.stepSeconds.toPrecision(6))} s, on ${env.config.physics} physics`],
    ...isPlaying(env.engine) ? [["map", mapText(env.currentMap)]] : [],
  ];
}

const envTitle = (env: AbstractEnv): string => `${env.constructor.name}: ${worldText(env.engine)}`;

registerView<AbstractEnv>(AbstractEnv, {
  text: (env) => [envTitle(env), tableText(envRows(env)), changesText(settingsOf(env.config))].join("\n").trimEnd(),
  bundle(env) {
    const facts = html`${tableHtml(envRows(env))}${changesHtml(settingsOf(env.config))}`, alt = envTitle(env);
    const picture = isPlaying(env.engine) && pictureHtml(env.render({ view: "map", screenSize: [360, 300] }), { alt });
    return htmlBundle(html`${heading(alt)}${grid(picture ? [picture, facts] : [facts])}`);
  },
});

function actorText(actor: Actor): string {
  const place = actor.position.map((metres) => metres.toFixed(1)).join(", ");
  const kind = actor instanceof Vehicle ? `vehicle, model ${actor.model.name}` : actor.kind;
  const lane = actor.laneIndex ? `, in lane ${formatLiteral(actor.laneIndex)}` : "";
  const motion = `heading ${actor.headingTheta.toFixed(2)} rad, ${actor.speedKmH.toFixed(1)} km/h`;
  return `${actor.id} (${kind}) at [${place}], ${motion}${lane}`;
}

// These hold the whole world by reference, which would otherwise be printed with them.
registerView<Actor>(Actor, { text: actorText });
registerView(Engine, { text: (engine) => `Engine: ${worldText(engine)}` });
registerView<Lane>(Lane, {
  text: ({ constructor, index, length, width }) =>
    `${constructor.name} ${formatLiteral(index)}: ${length.toFixed(1)} m long, ${width.toFixed(2)} m wide`,
});
registerView(Road, {
  text: ({ from, to, lanes }) => `Road ${formatLiteral([from, to])}: ${counted(lanes.length, "lane")}`,
});
registerView(Snapshot, { text: ({ step }) => `Snapshot of step ${step}` });
registerView(StepStats, { text: String });
