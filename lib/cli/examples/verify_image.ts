/** `deno task verify-image`: checks that image observations work on this machine, and times them. */
import { parseArgs } from "node:util";
import { formatShape } from "../../core/indexing.ts";
import { StateError } from "../../core/errors.ts";
import { savePng } from "../../display/mod.ts";
import { MetaDriveEnv } from "../../envs/mod.ts";
import { DepthCamera, GpuImage, MainCamera, RGBCamera, SemanticCamera } from "../../sensors/cameras/mod.ts";
import { userPath } from "../task.ts";
import { choice, runCommand, wholeNumber } from "./command.ts";

const USAGE = `Usage: deno task verify-image [OPTIONS]
Drives with an 800×600 camera as the observation, checks and times it, and saves the last frame.

  --camera rgb|main|semantic|depth  (main)
  --cuda                            draw on the GPU, and leave the frames there (image_on_cuda)
  --render                          watch in the browser
  --steps N                         (100)
  --out FILE                        (image_observation.png)`;

const CAMERAS = { rgb: RGBCamera, main: MainCamera, semantic: SemanticCamera, depth: DepthCamera };

await runCommand(USAGE, async () => {
  const { values } = parseArgs({
    options: {
      camera: { type: "string", default: "main" },
      cuda: { type: "boolean", default: false },
      render: { type: "boolean", default: false },
      steps: { type: "string", default: "100" },
      out: { type: "string", default: "image_observation.png" },
    },
  });
  const kind = choice("camera", values.camera, ["rgb", "main", "semantic", "depth"]), name = `${kind}_camera`;
  const steps = wholeNumber("steps", values.steps, 1);
  using env = new MetaDriveEnv({
    map: "CXO",
    agent_policy: "IDMPolicy",
    image_observation: true,
    image_on_cuda: values.cuda,
    use_render: values.render,
    sensors: { [name]: [CAMERAS[kind], 800, 600] },
    vehicle_config: { image_source: name },
    interface_panel: [name, "dashboard"],
    log_level: "WARNING",
  });
  let { obs } = await env.resetAsync();
  const start = performance.now();
  for (let step = 0; step < steps; step++) {
    const result = env.step();
    ({ obs } = result);
    if (result.terminated || result.truncated) env.reset();
  }
  // Reading back waits for all that the GPU was given, so it belongs in the time.
  const image = values.cuda ? await GpuImage.from(obs.image).read() : obs.image;
  const rate = 1000 * steps / (performance.now() - start), frame = image.slice("...", -1);
  const path = savePng(userPath(values.out), frame);
  if (!env.observationSpace.contains({ ...obs, image }) || frame.data.every((value) => value === frame.data[0])) {
    throw new StateError(`The ${name} gave a blank picture, or one outside its space: see ${path}.`);
  }
  console.log(`Image:  ${formatShape(image.shape)} ${image.dtype} from ${name}, on the ${values.cuda ? "GPU" : "CPU"}`);
  console.log(`Speed:  ${rate.toFixed(1)} steps per second${values.render ? ", held to real time" : ""}`);
  console.log(`Frame:  ${path}`);
});
