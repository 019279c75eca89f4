/** Every model, made in code on first use. */
import type { Model } from "../scene.ts";
import {
  barrierModel,
  boothModel,
  coneModel,
  cubeModel,
  lightModel,
  postModel,
  signModel,
  warningModel,
} from "./furniture.ts";
import { cyclistModel, pedestrianModel } from "./people.ts";
import { vehicleModel } from "./vehicles.ts";

const MAKERS = {
  s: () => vehicleModel("s"),
  m: () => vehicleModel("m"),
  l: () => vehicleModel("l"),
  xl: () => vehicleModel("xl"),
  default: () => vehicleModel("default"),
  pedestrian: pedestrianModel,
  cyclist: cyclistModel,
  cone: coneModel,
  warning: warningModel,
  barrier: barrierModel,
  booth: boothModel,
  red: () => lightModel(0),
  yellow: () => lightModel(1),
  green: () => lightModel(2),
  unlit: () => lightModel(-1),
  post: postModel,
  stop: () => signModel("stop"),
  yield: () => signModel("yield"),
  box: () => cubeModel("paint"),
  guide: () => cubeModel("glow"),
};

/** The name of a model. */
export type ModelName = keyof typeof MAKERS;

/** The names of all models. */
export const MODEL_NAMES = Object.keys(MAKERS) as readonly ModelName[];

const made = new Map<ModelName, Model>();

/** The model of that name. The cars are "s", "m", "l", "xl" and "default". */
export function modelOf(name: ModelName): Model {
  return made.get(name) ?? made.set(name, MAKERS[name]()).get(name)!;
}
