/** The cameras whose pictures are colours: as seen, by class and by object. */
import { ArgumentError, describe } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import { instanceColour, type Pass, sceneOf, type Thing } from "../../render/scene/mod.ts";
import { BaseCamera } from "./base_camera.ts";
import { isNumbers } from "./seat.ts";

/** Sees the world in sunlight, with four samples a pixel. */
export class RGBCamera extends BaseCamera {
  /**
   * What its pictures show.
   * @internal
   */
  readonly pass: Pass = "rgb";
}

/** Gives each pixel the exact colour of its class, from `Semantics`. */
export class SemanticCamera extends BaseCamera {
  /**
   * What its pictures show.
   * @internal
   */
  readonly pass: Pass = "semantic";
}

/** Gives each actor, light and sign a colour of its own for the whole episode. All else is black. */
export class InstanceCamera extends BaseCamera {
  /**
   * What its pictures show.
   * @internal
   */
  readonly pass: Pass = "instance";

  #things(): Thing[] {
    return sceneOf(this.engine).things.filter((thing) => thing.instance !== 0);
  }

  /** The actor, light or sign behind a pixel, given in bytes or as floats. `null` for black, or for one that has left. */
  objectOf(colour: ArrayLike<number> | NdArray): object | null {
    const values = colour instanceof NdArray ? colour.data : colour;
    if (!isNumbers(values, 3)) {
      throw new ArgumentError(`Cannot find an object: expected [red, green, blue], got ${describe(colour)}.`);
    }
    const parts = Array.from(values);
    const floats = colour instanceof NdArray ? colour.dtype.startsWith("float") : parts.every((part) => part <= 1);
    const bytes = parts.map((part) => Math.round(floats ? 255 * part : part));
    return this.#things().find(({ instance }) => instanceColour(instance).every((part, i) => part === bytes[i]))
      ?.source ?? null;
  }

  /** The bytes that an actor, light or sign is drawn with. */
  colourOf(object: object): [red: number, green: number, blue: number] {
    const thing = this.#things().find(({ source }) => source === object);
    if (thing) return instanceColour(thing.instance);
    throw new ArgumentError(`Cannot find the colour of ${describe(object)}: it is not in the scene.`);
  }
}

registerBuiltIns(RGBCamera, SemanticCamera, InstanceCamera);
