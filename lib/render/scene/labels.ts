/** The colours of semantic and instance pictures. */

/** The classes of a semantic picture. */
export type Label =
  | "UNLABELED"
  | "CAR"
  | "TRUCK"
  | "BUS"
  | "PEDESTRIAN"
  | "BIKE"
  | "TERRAIN"
  | "ROAD"
  | "SIDEWALK"
  | "SKY"
  | "TRAFFIC_LIGHT"
  | "TRAFFIC_SIGN"
  | "FENCE"
  | "LANE_LINE"
  | "CROSSWALK";

/** The red, green and blue of each class. They are MetaDrive's, which takes most of them from Cityscapes. */
export const Semantics: Readonly<Record<Label, readonly [red: number, green: number, blue: number]>> = {
  UNLABELED: [0, 0, 0],
  CAR: [0, 0, 142],
  TRUCK: [0, 0, 70],
  BUS: [0, 60, 100],
  PEDESTRIAN: [220, 20, 60],
  BIKE: [119, 11, 32],
  TERRAIN: [152, 251, 152],
  ROAD: [128, 64, 128],
  SIDEWALK: [244, 35, 232],
  SKY: [70, 130, 180],
  TRAFFIC_LIGHT: [250, 170, 30],
  TRAFFIC_SIGN: [220, 220, 0],
  FENCE: [190, 153, 153],
  LANE_LINE: [255, 255, 255],
  CROSSWALK: [55, 176, 189],
};

/** The colour of a thing's `instance`. Numbers below 2^24 each get their own, and only 0 is black. */
export function instanceColour(instance: number): [red: number, green: number, blue: number] {
  const mixed = Math.imul(instance, 0x9e3779); // An odd factor permutes the low 24 bits.
  return [mixed >> 16 & 255, mixed >> 8 & 255, mixed & 255];
}
