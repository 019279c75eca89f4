/** Draws a scene with three.js, on a device here or on a canvas in a page. This file must run in a browser too. */
import {
  BoxGeometry,
  BufferGeometry,
  DataTexture,
  Group,
  LinearFilter,
  LinearMipmapLinearFilter,
  LinearSRGBColorSpace,
  Mesh,
  type PerspectiveCamera,
  PlaneGeometry,
  RepeatWrapping,
  Scene,
  Vector3,
  type WebGPURenderer,
} from "three/webgpu";
import type { Pass } from "../scene/draw.ts";
import { hazeFrom } from "../scene/looks.ts";
import { daylightAt } from "./daylight.ts";
import { Herds, shaped } from "./herds.ts";
import { Lighting } from "./lighting.ts";
import { Materials, type Surface } from "./materials.ts";
import { type Eye, type Figure, type Land, LAYERS } from "./set.ts";

/** What one picture shows. */
export interface Subject {
  land: Land;
  /** The things, one row each. */
  table: Float32Array;
  /** What the rows' figure numbers stand for. */
  figures: readonly Figure[];
  /** The time of day, which also lets lamps shine. With `null`, the light is that of the CPU cameras. */
  daytime: string | null;
}

/** The order in which surfaces are drawn. */
const ORDER: readonly Surface[] = ["sky", "grass", ...LAYERS, "hills", "pavements"];

/** Envs that take turns find their maps still on the device, up to this many. */
const MOST_LANDS = 8;

function meshOf(surface: Surface, geometry: BufferGeometry): Mesh {
  const settings = { name: surface, renderOrder: ORDER.indexOf(surface) - ORDER.length, frustumCulled: false };
  return Object.assign(new Mesh(geometry), settings, { receiveShadow: true });
}

function groupOf({ layers, hills, pavements }: Land): Group {
  const group = new Group();
  for (const [surface, solid] of Object.entries({ ...layers, hills, pavements })) {
    if (solid?.indices.length) group.add(meshOf(surface as Surface, shaped(new BufferGeometry(), solid)));
  }
  return group;
}

/** Gives a camera a field of view across a picture of this width over height. */
export function setLens(camera: PerspectiveCamera, fov: number, aspect: number): void {
  camera.aspect = aspect;
  camera.fov = Math.atan(Math.tan(fov * Math.PI / 360) / aspect) * 360 / Math.PI;
}

/** Puts a camera where an eye is. */
export function aim(camera: PerspectiveCamera, { position, ahead, up, fov }: Eye, aspect: number): void {
  camera.position.fromArray(position);
  camera.up.fromArray(up);
  camera.lookAt(new Vector3().fromArray(ahead).add(camera.position));
  setLens(camera, fov, aspect);
}

/** The three.js scene of one renderer. It keeps shaders and maps from one picture to the next. */
export class Painter {
  readonly #renderer: WebGPURenderer;
  readonly #scene = new Scene();
  readonly #lighting = new Lighting();
  readonly #herds = new Herds();
  readonly #sky = meshOf("sky", new BoxGeometry());
  readonly #grass = meshOf("grass", new PlaneGeometry());
  /** The last one used is last. */
  readonly #lands = new Map<Land, Group>();
  #materials: Materials | null = null;

  constructor(renderer: WebGPURenderer) {
    this.#renderer = renderer;
    renderer.outputColorSpace = LinearSRGBColorSpace;
    renderer.shadowMap.enabled = true;
    this.#scene.add(this.#lighting.sun, this.#herds, this.#sky, this.#grass);
  }

  /** Draws to the renderer's target. `focus` is where shadows and beams matter most, if that is not at the camera. */
  draw({ land, table, figures, daytime }: Subject, camera: PerspectiveCamera, pass: Pass, focus?: Vector3): void {
    const materials = this.#materials ??= this.#makeMaterials(land), lighting = this.#lighting, { position } = camera;
    camera.far = hazeFrom(position.z, land.sky).far;
    camera.updateProjectionMatrix();
    this.#sky.position.copy(position);
    this.#sky.scale.setScalar(camera.far);
    this.#grass.position.set(position.x, position.y, 0);
    this.#grass.scale.setScalar(8 * camera.far);
    for (const mesh of [this.#sky, this.#grass, ...this.#show(land).children as Mesh[]]) {
      const surface = mesh.name as Surface;
      mesh.material = materials.of(surface, pass);
      mesh.visible = surface === "grass" ? land.grass : surface !== (pass === "rgb" ? "crosswalks" : "bars");
    }
    const lamps = this.#herds.fill(table, figures, pass, materials.of("things", pass));
    const range = focus && land.shadowRange > 0
      ? Math.max(land.shadowRange, focus.distanceTo(position))
      : land.shadowRange;
    lighting.set(daylightAt(daytime), land, camera, focus ?? position, range);
    lighting.setLamps(daytime === null ? [] : lamps, focus ?? position);
    this.#renderer.render(this.#scene, camera);
  }

  #makeMaterials({ grain: { data, side, metres } }: Land): Materials {
    const grain = Object.assign(new DataTexture(data, side, side), {
      wrapS: RepeatWrapping,
      wrapT: RepeatWrapping,
      magFilter: LinearFilter,
      minFilter: LinearMipmapLinearFilter,
      generateMipmaps: true,
      needsUpdate: true,
    });
    return new Materials(this.#lighting, grain, metres);
  }

  #show(land: Land): Group {
    const lands = this.#lands, group = lands.get(land) ?? groupOf(land);
    lands.delete(land);
    for (const [other, { children }] of lands) {
      if (lands.size < MOST_LANDS) break;
      for (const mesh of children as Mesh[]) mesh.geometry.dispose();
      lands.get(other)!.removeFromParent();
      lands.delete(other);
    }
    for (const other of lands.values()) other.removeFromParent();
    lands.set(land, group);
    this.#scene.add(group);
    return group;
  }
}
