export { AttributeMesh, type AttributeMeshFields, RGBMesh } from "./attribute_mesh.ts";
export { BaseMesh, type MeshClass, type MeshFields } from "./base_mesh.ts";
export type { BatchIndex } from "./batch.ts";
export { BirdviewMesh, type BirdviewMeshFields, renderingMesh } from "./birdview_mesh.ts";
export { type Color, tensorColor } from "./color.ts";
export {
  generateAnnulusPolygonMesh,
  generateDiscMesh,
  type GeneratedMesh,
  generateTrajectoryMesh,
} from "./generators.ts";
export { BadMeshFormat, type MeshData } from "./mesh_files.ts";
export type { ThreeGroup } from "./to_three.ts";
