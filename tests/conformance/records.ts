/** MetaDrive's recorded values. `ROADBOOK_RECORDS` names another folder of them, such as one for other seeds. */
import { join } from "node:path";
import * as roadbook from "../../mod.ts";
import { sharedPath } from "../shared.ts";

export const BACK_ENDS = ["rapier", "planar"] as const;

/** The rows of one record. */
// deno-lint-ignore no-explicit-any
export function rowsOf(name: string): any[] {
  const file = join(Deno.env.get("ROADBOOK_RECORDS") ?? sharedPath("reference/metadrive"), `${name}.jsonl`);
  return Deno.readTextFileSync(file).trim().split("\n").map((line) => JSON.parse(line));
}

/** The env of a row, reset to its seed. */
export function envOf(row: { env: string; config: object; seed: number }, more: object = {}) {
  const Env = roadbook[row.env as "MetaDriveEnv"], env = new Env({ ...row.config, ...more, log_level: 50 });
  return Object.assign(env, { first: env.reset({ seed: row.seed }) });
}

/** What an assertion calls a row. */
export function labelOf(row: { env: string; config: object }): string {
  return `${row.env} ${JSON.stringify(row.config)}`;
}

/** MetaDrive's own trained driver. */
export function metaDriveExpert() {
  return roadbook.loadExpert(sharedPath("data/metadrive-expert/expert_weights.npz"));
}
