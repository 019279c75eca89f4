/** The colour scales for pictures of one channel. */
export type ColormapName = "gray" | "viridis" | "magma" | "coolwarm";

// Evenly spaced stops of the scales that matplotlib has under these names.
const STOPS: Record<ColormapName, number[]> = {
  gray: [0x000000, 0xffffff],
  viridis: [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725],
  magma: [0x000004, 0x1d1147, 0x51127c, 0x832681, 0xb73779, 0xe75263, 0xfc8961, 0xfec488, 0xfcfdbf],
  coolwarm: [0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb9d0f9, 0xdddcdc, 0xf5c4ac, 0xf4987a, 0xdd5f4b, 0xb40426],
};

/** The names of the colour scales. */
export const COLORMAP_NAMES = Object.keys(STOPS) as ColormapName[];

/** The 256 colours of a scale, as RGB bytes. */
export function colormap(name: ColormapName): Uint8Array {
  const stops = STOPS[name];
  return Uint8Array.from({ length: 256 * 3 }, (_, i) => {
    const place = Math.floor(i / 3) / 255 * (stops.length - 1), below = Math.min(Math.floor(place), stops.length - 2);
    const channel = (stop: number): number => (stops[stop] >> (16 - 8 * (i % 3))) & 255;
    return Math.round(channel(below) + (place - below) * (channel(below + 1) - channel(below)));
  });
}
