import { homedir } from "node:os";
import { join } from "node:path";

/** A folder for tools that Roadbook installs on first use: under `ROADBOOK_CACHE`, or else the user's cache folder. */
export function cacheDir(name: string): string {
  const home = () => Deno.env.get("XDG_CACHE_HOME") || Deno.env.get("LOCALAPPDATA") || join(homedir(), ".cache");
  return join(Deno.env.get("ROADBOOK_CACHE") || join(home(), "roadbook"), name);
}
