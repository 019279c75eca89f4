import { existsSync } from "node:fs";
import { join } from "node:path";
import { cacheDir } from "../../core/cache_dir.ts";
import { FileError } from "../../core/errors.ts";
import { MetaDriveEnv } from "../../envs/metadrive_env.ts";
import { prepareTraces } from "../../trace/world.ts";
import { recordTrace } from "./recorder.ts";

/** Raise it when the sample should be made again. */
const VERSION = 1;

/**
 * The folder of a sample trace: 15 s of a simulated drive through bends, with a camera and a lidar. The first call
 * records it into the cache folder. It also loads the decoders, so that a `TraceEnv` can be made at once.
 */
export async function sampleTrace(): Promise<string> {
  const folder = join(cacheDir(`traces-${VERSION}`), "sample");
  if (!existsSync(folder)) {
    using env = new MetaDriveEnv({
      map: "CC",
      start_seed: 4,
      traffic_density: 0.2,
      agent_policy: "IDMPolicy",
      log_level: "WARNING",
    });
    // Another process may have made it in the meantime.
    await recordTrace(env, folder, { frames: 150, seed: 4 }).catch((error) => {
      if (!(error instanceof FileError && existsSync(folder))) throw error;
    });
  }
  await prepareTraces(folder);
  return folder;
}
