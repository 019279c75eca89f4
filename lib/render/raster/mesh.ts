/** What the rasteriser draws, and how. All of it is plain data. */
import { ArgumentError } from "../../core/errors.ts";
import type { Affine } from "./view.ts";

/** Red, green, blue and perhaps a fourth byte, each from 0 to 255. The fourth is 255 by default, and is not blended. */
export type Color = readonly number[];

/** Triangles. The front of one is the side from which its corners run anticlockwise. */
export interface RasterMesh {
  /** x, y and z of each vertex. A triangle with a corner that is not finite is left out. */
  positions: Float32Array;
  /** Three vertices for each triangle. */
  indices: Uint32Array;
  /** Four bytes for each triangle: red, green, blue, and a fourth that is kept unless the colour varies across it. */
  faceColors?: Uint8Array;
  /** Four bytes for each vertex: red, green, blue, and one that is ignored. */
  vertexColors?: Uint8Array;
  /** A normal for each vertex, for smooth lighting. Without them each triangle is lit evenly. */
  normals?: Float32Array;
  /** u and v of each vertex. (0, 0) is the top left corner of the texture, and (1, 1) its bottom right. */
  uvs?: Float32Array;
}

/** A picture that is sampled bilinearly, in perspective. */
export interface RasterTexture {
  /** Rows from the top, with 3 or 4 bytes a texel. Where the fourth is under 128, nothing is drawn. */
  data: Uint8Array;
  /** Columns, up to 16,000. */
  width: number;
  /** Rows, up to 16,000. */
  height: number;
  /** Whether it tiles. By default its edge continues. */
  repeat?: boolean;
}

/** A distant light. A surface's colour is multiplied by `ambient + diffuse * max(0, normal · direction)`. */
export interface RasterLight {
  /** The unit vector towards the light, in the world. */
  direction: readonly number[];
  /** The brightness in shade. */
  ambient: number;
  /** What facing the light adds. */
  diffuse: number;
}

/** How to draw one mesh. Its colour is the product of `color`, the mesh's colours, the texture and the light. */
export interface DrawOptions {
  /** From the mesh to the world. */
  transform?: Affine;
  /** White by default. */
  color?: Color;
  /** Whether to use `color` alone, exactly, as for a label. */
  solid?: boolean;
  /** It needs the mesh's `uvs`. */
  texture?: RasterTexture;
  /** Without one, colours are drawn as they are. */
  light?: RasterLight;
  /** What goes to the id buffer: a whole number below 2^32, 0 by default. */
  id?: number;
  /** Whether to leave out triangles that face away. False by default. */
  cullBack?: boolean;
  /** With `false`, the mesh covers what is there and leaves the depth alone, which is the fastest way to draw in 2D. */
  depthTest?: boolean;
  /** Lets the mesh win against what is nearer by under this share of the depth, as for paint on a road. */
  depthBias?: number;
}

/** A colour as the frame holds it. */
export function packColor(color: Color): number {
  return (color[0] & 255) | (color[1] & 255) << 8 | (color[2] & 255) << 16 | (color.length > 3 ? color[3] : 255) << 24;
}

/** Throws unless an array that is given has this type and length. */
export function checkArray(
  name: string,
  array: ArrayLike<number> | undefined,
  type: NewableFunction,
  length: number,
): void {
  if (array === undefined || (array instanceof type && array.length === length)) return;
  throw new ArgumentError(`Cannot draw the mesh: expected "${name}" to be a ${type.name} of length ${length}.`);
}

/** Throws unless the arrays have the types and lengths that the pixel loops rely on. */
export function checkMesh(mesh: RasterMesh, texture: RasterTexture | undefined): void {
  const vertices = Math.ceil(mesh.positions.length / 3), faces = Math.ceil(mesh.indices.length / 3);
  checkArray("positions", mesh.positions, Float32Array, vertices * 3);
  checkArray("indices", mesh.indices, Uint32Array, faces * 3);
  checkArray("faceColors", mesh.faceColors, Uint8Array, faces * 4);
  checkArray("vertexColors", mesh.vertexColors, Uint8Array, vertices * 4);
  checkArray("normals", mesh.normals, Float32Array, vertices * 3);
  checkArray("uvs", mesh.uvs, Float32Array, vertices * 2);
  if (!texture) return;
  if (!mesh.uvs) throw new ArgumentError('Cannot draw the mesh with a texture: it has no "uvs".');
  checkTexture(texture);
}

function checkTexture({ data, width, height }: RasterTexture): void {
  const channels = data.length / (width * height);
  if (
    ![width, height].every((side) => Number.isInteger(side) && side > 0 && side <= 16000) ||
    (channels !== 3 && channels !== 4)
  ) {
    throw new ArgumentError(
      `Cannot use ${data.length} bytes as a texture of ${width}×${height}: expected 3 or 4 bytes a texel, and sides from 1 to 16000.`,
    );
  }
  checkArray("texture.data", data, Uint8Array, data.length);
}
