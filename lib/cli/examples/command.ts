/** What the example commands share: `--help`, and errors that name the option. */
import { ArgumentError, describe, messageOf, RoadbookError } from "../../core/errors.ts";
import { didYouMean, quoteAll } from "../../core/suggest.ts";
import { QuitError } from "../../envs/live_view.ts";
import { wantsHelp } from "../task.ts";

/** An option's value, which must be one of `choices`. */
export function choice<const Word extends string>(option: string, value: string, choices: readonly Word[]): Word {
  if (choices.includes(value as Word)) return value as Word;
  throw new ArgumentError(
    `Cannot use --${option} ${describe(value)}: the choices are ${quoteAll(choices)}.${didYouMean(value, choices)}`,
  );
}

/** An option's value, which must be a whole number. */
export function wholeNumber(option: string, value: string, least: number = 0): number {
  if (/^\d{1,9}$/.test(value) && Number(value) >= least) return Number(value);
  throw new ArgumentError(`Cannot use --${option} ${describe(value)}: expected a whole number from ${least} up.`);
}

/** The `map` key that `--map` stands for: a count of blocks, or their letters. */
export function mapOf(value: string): number | string {
  return /^\d+$/.test(value) ? Number(value) : value;
}

/** Runs a command. A wrong option ends it with the usage and the status 2, and Esc in the live view ends it quietly. */
export async function runCommand(usage: string, main: () => void | Promise<void>): Promise<void> {
  if (wantsHelp()) return console.log(usage);
  try {
    await main();
  } catch (error) {
    if (error instanceof QuitError) return;
    if (!(error instanceof RoadbookError) && !`${Object(error).code}`.startsWith("ERR_PARSE_ARGS")) throw error;
    console.error(`${messageOf(error)}\n\n${usage}`);
    Deno.exit(2);
  }
}
