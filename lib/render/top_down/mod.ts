export type { MapPictureOptions, RenderOptions } from "./options.ts";
export { drawMap } from "./paint_map.ts";
