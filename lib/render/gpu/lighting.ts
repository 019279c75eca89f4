/** The sun, its shadows, the lamps of cars and the haze, as shader nodes. This file must run in a browser too. */
import { DirectionalLight, type Node, type PerspectiveCamera, TSL, Vector2, Vector3, Vector4 } from "three/webgpu";
import { COLOURS, hazeFrom } from "../scene/looks.ts";
import type { Daylight } from "./daylight.ts";
import type { Land } from "./set.ts";

const {
  float,
  Fn,
  Loop,
  mix,
  positionView,
  positionWorld,
  renderGroup,
  shadow,
  smoothstep,
  uniform,
  uniformArray,
  vec3,
} = TSL;

/** A car whose lamps are on. */
export interface Lamp {
  /** Its middle, from the land's origin. */
  x: number;
  y: number;
  /** Its heading, in radians. */
  heading: number;
  /** Half of its length, in metres. */
  reach: number;
}

/** The beams of this many cars light the world: those nearest the camera. */
const MOST_LAMPS = 12;

/** How far a beam carries, in metres. */
const BEAM = 48;

const SHADOW_TEXELS = 2048;

const vector = () => uniform(new Vector3()).setGroup(renderGroup);

/** The values that every material shares, and the nodes that use them. */
export class Lighting {
  /** The light that casts the shadows. It must be in the scene. */
  readonly sun: DirectionalLight = new DirectionalLight();
  readonly zenith = vector();
  readonly horizon = vector();
  readonly cloud = vector();
  readonly #direction = vector();
  readonly #direct = vector();
  readonly #ambient = vector();
  /** The x and y about which there are shadows, and their range. */
  readonly #shaded = vector();
  readonly #haze = uniform(new Vector2()).setGroup(renderGroup);
  readonly #places = Array.from({ length: MOST_LAMPS }, () => new Vector4());
  readonly #lamps = uniformArray<"vec4">(this.#places, "vec4").setGroup(renderGroup);
  readonly #lampCount = uniform(0, "int").setGroup(renderGroup);
  readonly #shadow = shadow(this.sun) as unknown as Node<"float">;

  constructor() {
    this.sun.castShadow = true;
    this.sun.shadow.mapSize.setScalar(SHADOW_TEXELS);
    this.sun.shadow.camera.up.set(0, 0, 1);
  }

  /** Sets the light for one picture. Shadows fall within `range` of `focus`. */
  set(light: Daylight, { sky }: Land, camera: PerspectiveCamera, focus: Vector3, range: number): void {
    this.#direction.value.fromArray(light.direction);
    this.#direct.value.fromArray(light.direct);
    this.#ambient.value.fromArray(light.ambient);
    for (const key of ["zenith", "horizon", "cloud"] as const) {
      this[key].value.fromArray(sky ? light[key] : COLOURS.noSky).divideScalar(255);
    }
    const { near, far } = hazeFrom(camera.position.z, sky);
    this.#haze.value.set(near, far);
    this.#shaded.value.set(focus.x, focus.y, Math.max(1e-3, range));
    this.#aimSun(focus, range + 5);
  }

  /** The shadow map moves by whole texels, so that the edges of shadows stand still. */
  #aimSun({ x, y }: Vector3, half: number): void {
    const { target, position, shadow: { camera } } = this.sun, towards = this.#direction.value;
    const right = new Vector3(0, 0, 1).cross(towards).normalize(), up = towards.clone().cross(right);
    const middle = target.position.set(x, y, 0), tall = half * towards.z + 6;
    for (const [axis, side] of [[right, half], [up, tall]] as const) {
      middle.addScaledVector(axis, -(middle.dot(axis) % (2 * side / SHADOW_TEXELS)));
    }
    position.copy(middle).addScaledVector(towards, 2 * half);
    Object.assign(camera, { left: -half, right: half, top: tall, bottom: -tall, near: 0, far: 4 * half });
    camera.updateProjectionMatrix();
    target.updateMatrixWorld();
  }

  /** Turns on the beams of the cars that are nearest to `focus`. */
  setLamps(lamps: Lamp[], focus: Vector3): void {
    const distance = ({ x, y }: Lamp): number => Math.hypot(x - focus.x, y - focus.y);
    const nearest = lamps.sort((a, b) => distance(a) - distance(b)).slice(0, MOST_LAMPS);
    nearest.forEach(({ x, y, heading, reach }, i) => {
      const cos = Math.cos(heading), sin = Math.sin(heading);
      this.#places[i].set(x + reach * cos, y + reach * sin, cos, sin);
    });
    this.#lampCount.value = nearest.length;
  }

  /** The light that falls on a surface with this unit normal. */
  on(normal: Node<"vec3">): Node<"vec3"> {
    const fade = smoothstep(0.75, 1, positionWorld.xy.distance(this.#shaded.xy).div(this.#shaded.z));
    const sun = normal.dot(this.#direction).max(0).mul(mix(this.#shadow, 1, fade));
    // A beam adds little to what the day already lights.
    const dark = float(1).sub(this.#ambient.y.mul(1.4));
    return this.#ambient.add(this.#direct.mul(sun)).add(vec3(1, 0.94, 0.78).mul(this.#beams(normal)).mul(dark));
  }

  #beams(normal: Node<"vec3">): Node<"float"> {
    return Fn(() => {
      const sum = float(0).toVar(), facing = normal.toVar(), point = positionWorld.toVar();
      Loop(this.#lampCount, ({ i }) => {
        const lamp = this.#lamps.element(i), offset = point.xy.sub(lamp.xy), ahead = offset.dot(lamp.zw).max(0);
        const aside = offset.y.mul(lamp.z).sub(offset.x.mul(lamp.w)).abs().max(point.z.mul(1.5).sub(1));
        const cone = smoothstep(0.3, 1, aside.div(ahead.mul(0.36).add(1))).oneMinus();
        const strength = smoothstep(0.2, 3, ahead).mul(ahead.div(BEAM).oneMinus().max(0).pow2());
        sum.addAssign(cone.mul(strength).mul(facing.z.max(facing.xy.dot(lamp.zw).negate()).max(0.1)));
      });
      return sum.mul(1.9).min(1.8);
    })();
  }

  /** A colour as it looks through the air. */
  throughHaze(colour: Node<"vec3">): Node<"vec3"> {
    return mix(colour.min(1), this.horizon, smoothstep(this.#haze.x, this.#haze.y, positionView.z.negate()));
  }
}
