/** What each kind of surface looks like in each kind of picture. This file must run in a browser too. */
import { BackSide, type DataTexture, NoBlending, type Node, NodeMaterial, TSL } from "three/webgpu";
import type { Pass } from "../scene/draw.ts";
import { type Label, Semantics } from "../scene/labels.ts";
import { COLOURS } from "../scene/looks.ts";
import type { Lighting } from "./lighting.ts";
import { FINISHES, type LAYERS } from "./set.ts";

const { attribute, cameraPosition, float, mix, positionGeometry, positionView, positionWorld, texture, vec3, vec4 } =
  TSL;

/** What a mesh is a part of. */
export type Surface = typeof LAYERS[number] | "sky" | "grass" | "pavements" | "hills" | "things";

/** The class of each surface of the land, and the colour of each flat one. */
const LAND: Record<Exclude<Surface, "things">, [Label, (readonly number[])?]> = {
  sky: ["SKY"],
  grass: ["TERRAIN", COLOURS.grass],
  road: ["ROAD", COLOURS.road],
  crosswalks: ["CROSSWALK", COLOURS.road],
  bars: ["CROSSWALK", COLOURS.white],
  white: ["LANE_LINE", COLOURS.white],
  yellow: ["LANE_LINE", COLOURS.yellow],
  pavements: ["SIDEWALK"],
  hills: ["TERRAIN"],
};

const rgb = ([red, green, blue]: readonly number[]) => vec3(red / 255, green / 255, blue / 255);
const three = (name: string) => attribute<"vec3">(name, "vec3"),
  four = (name: string) => attribute<"vec4">(name, "vec4");

/** A vertex of a figure, turned with its wheel if it is on one. */
function steered(point: Node<"vec3">): Node<"vec3"> {
  const angle = four("paint").w.mul(three("pivot").z), cos = angle.cos(), sin = angle.sin();
  return vec3(point.x.mul(cos).sub(point.y.mul(sin)), point.x.mul(sin).add(point.y.mul(cos)), point.z);
}

/** A point of a figure, or with a `w` of 0 a direction, in the world. */
function placed(point: Node<"vec3">, w: number): Node<"vec3"> {
  const own = vec4(point, w);
  return vec3(four("rowX").dot(own), four("rowY").dot(own), four("rowZ").dot(own));
}

/** A figure is turned and stretched, never sheared: dividing by the squares of the stretches keeps normals square. */
function thingNormal(): Node<"vec3"> {
  const stretch = four("rowX").xyz.pow2().add(four("rowY").xyz.pow2()).add(four("rowZ").xyz.pow2());
  return placed(steered(three("normal")).div(stretch), 0).normalize().toVarying();
}

/** The materials of one renderer, each made on first use. Colours stay in sRGB throughout, as on the CPU. */
export class Materials {
  readonly #made = new Map<string, NodeMaterial>();
  readonly #lighting: Lighting;
  readonly #grain: DataTexture;
  readonly #grainMetres: number;

  constructor(lighting: Lighting, grain: DataTexture, grainMetres: number) {
    this.#lighting = lighting;
    this.#grain = grain;
    this.#grainMetres = grainMetres;
  }

  /** The material of a surface. In a depth picture, its red is the depth in metres, and 0 for the sky. */
  of(surface: Surface, pass: Pass): NodeMaterial {
    const key = `${surface} ${pass}`;
    return this.#made.get(key) ?? this.#made.set(key, this.#make(surface, pass)).get(key)!;
  }

  #make(surface: Surface, pass: Pass): NodeMaterial {
    const material = new NodeMaterial();
    material.blending = NoBlending;
    material.fragmentNode = vec4(this.#colour(surface, pass), 1);
    if (surface === "things") {
      material.positionNode = placed(steered(positionGeometry).add(vec3(three("pivot").xy, 0)), 1);
    }
    // Looked up a little outside the body, so that a car does not shade itself along its own edges.
    if (surface === "things") material.receivedShadowPositionNode = positionWorld.add(thingNormal().mul(0.12));
    if (surface === "sky") material.side = BackSide;
    // Nothing lies under the flat ground, so its layers are painted in turn, and cannot z-fight.
    material.depthTest = material.depthWrite = ["things", "pavements", "hills"].includes(surface);
    return material;
  }

  #colour(surface: Surface, pass: Pass): Node<"vec3"> {
    if (pass === "depth") return surface === "sky" ? vec3(0) : vec3(positionView.z.negate());
    if (surface === "things") return pass === "rgb" ? this.#thing() : four("paint").xyz;
    const [label, flat] = LAND[surface], lighting = this.#lighting;
    if (pass !== "rgb") return pass === "semantic" ? rgb(Semantics[label]) : vec3(0);
    if (surface === "sky") return this.#sky();
    const grain = texture(this.#grain, positionWorld.xy.div(this.#grainMetres)).mul(255 / 128);
    const colour = (flat ? rgb(flat) : four("tint").xyz).mul(label === "TERRAIN" ? grain.x : grain.y);
    return lighting.throughHaze(colour.mul(lighting.on(flat ? vec3(0, 0, 1) : three("normal").normalize())));
  }

  #thing(): Node<"vec3"> {
    const tint = four("tint"), lighting = this.#lighting;
    const is = (finish: typeof FINISHES[number]) =>
      float(1).sub(tint.w.mul(255).sub(FINISHES.indexOf(finish)).abs()).max(0);
    const colour = mix(tint.xyz, tint.xyz.mul(four("paint").xyz), is("paint").add(is("glow")));
    const lamp = is("headlight").add(is("taillight")).mul(attribute<"float">("lamps", "float"));
    return lighting.throughHaze(
      colour.mul(mix(lighting.on(thingNormal()), lamp.mul(0.3).add(1), is("glow").add(lamp))),
    );
  }

  /** The clouds lie on a flattened dome, and both they and the blue thin out towards the horizon. */
  #sky(): Node<"vec3"> {
    const { horizon, zenith, cloud } = this.#lighting, ray = positionWorld.sub(cameraPosition).normalize();
    const up = ray.z.max(0), scale = float(1).div(up.add(0.2)), high = up.mul(scale);
    const thickness = texture(this.#grain, ray.xy.mul(scale).mul(28 / 128)).z;
    return mix(mix(horizon, zenith, high), cloud, thickness.mul(high));
  }
}
