/** How the results of `reset` and `step` show themselves, for one agent or many. */
import { NdArray } from "../core/ndarray.ts";
import { isPlainObject } from "../core/rules.ts";
import { registerView } from "../core/show.ts";
import { type Info, ResetResult, StepResult } from "../envs/env.ts";
import { StateVector } from "../observations/state_vector.ts";
import { ChannelStack } from "../observations/top_down/top_down_multi_channel.ts";
import { arrayHtml } from "./core_views.ts";
import { htmlBundle } from "./display.ts";
import { type Html, html } from "./html.ts";
import { folded, heading, preformatted } from "./layout.ts";
import { outcomeOf } from "./outcome.ts";
import { channelsHtml, stateHtml } from "./state_view.ts";
import { table, tableHtml } from "./table.ts";
import { counted, formatLiteral, formatNumber } from "./text.ts";

type Result = ResetResult<unknown, unknown> | StepResult<unknown, unknown, unknown, unknown>;

function observationHtml(obs: unknown): Html {
  if (obs instanceof StateVector) return stateHtml(obs);
  if (obs instanceof ChannelStack) return channelsHtml(obs);
  if (obs instanceof NdArray) return arrayHtml(obs);
  if (!isPlainObject(obs)) return preformatted(formatLiteral(obs));
  return html`${Object.entries(obs).map(([key, part]) => html`${heading(`obs.${key}`)}${observationHtml(part)}`)}`;
}

function observationText(obs: unknown): string {
  if (!isPlainObject(obs)) return obs instanceof NdArray ? `${obs}` : formatLiteral(obs);
  return `{ ${Object.entries(obs).map(([key, part]) => `${key}: ${observationText(part)}`).join(", ")} }`;
}

/** The result of each agent, or `null` if the env has only one. */
export function resultsByAgent(result: Result): Map<string, StepResult | ResetResult> | null {
  const told = Object.entries(result.info as Record<string, Info>);
  if (!told.every(([, info]) => isPlainObject(info))) return null;
  return new Map(told.map(([id, info]) => {
    const own = <T>(field: unknown): T => (field as Record<string, T>)[id];
    if (!(result instanceof StepResult)) return [id, new ResetResult(own(result.obs), info)];
    return [
      id,
      new StepResult(own(result.obs), own(result.reward), own(result.terminated), own(result.truncated), info),
    ];
  }));
}

function summaryOf(result: StepResult | ResetResult): string {
  if (!(result instanceof StepResult)) return `Start of scenario ${result.info.env_seed}`;
  const { reward, terminated, truncated, info } = result, ending = terminated || truncated ? outcomeOf(result) : "";
  const flags = `terminated ${terminated}, truncated ${truncated}${ending && ` (${ending})`}`;
  return `Step ${info.episode_length}: reward ${formatNumber(reward)}, ${flags}`;
}

function agentsTable(result: Result, agents: Map<string, StepResult | ResetResult>): ReturnType<typeof table> {
  const rows = [...agents].map(([agent, own]) => ({
    agent,
    ...own instanceof StepResult ? { reward: own.reward, outcome: outcomeOf(own) } : {},
    "speed (km/h)": Math.round(3.6 * own.info.velocity),
    obs: observationText(own.obs),
  }));
  const all = (flags: unknown): unknown => Reflect.get(Object(flags), "__all__");
  const title = result instanceof StepResult
    ? `Step of ${counted(agents.size, "agent")}: terminated.__all__ ${all(result.terminated)}, ` +
      `truncated.__all__ ${all(result.truncated)}`
    : `Start of ${counted(agents.size, "agent")}`;
  return table(rows, { title, maxRows: 12 });
}

function resultHtml(result: StepResult | ResetResult): Html {
  const info = folded(
    `info: ${counted(Object.keys(result.info).length, "key")}`,
    tableHtml(Object.entries(result.info)),
  );
  return html`${heading(summaryOf(result))}${observationHtml(result.obs)}${info}`;
}

for (const type of [ResetResult, StepResult]) {
  registerView<Result>(type, {
    text(result) {
      const agents = resultsByAgent(result), info = Deno.inspect(result.info, { compact: true, breakLength: 110 });
      if (agents) return `${agentsTable(result, agents)}`;
      return `${summaryOf(result as StepResult)}\nobs: ${observationText(result.obs)}\ninfo: ${info}`;
    },
    bundle(result) {
      const agents = resultsByAgent(result);
      if (!agents) return htmlBundle(resultHtml(result as StepResult));
      const first = [...agents].slice(0, 1).map(([id, own]) => folded(id, resultHtml(own)));
      return htmlBundle(html`${agentsTable(result, agents).toHtml()}${first}`);
    },
  });
}
