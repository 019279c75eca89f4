/** The light at each time of day. This file must run in a browser too. */
import { COLOURS, SUN } from "../scene/looks.ts";

/** How the world is lit. Colours are from 0 to 255, and strengths multiply them. */
export interface Daylight {
  /** The unit vector towards the sun, or at night the moon. */
  direction: readonly number[];
  /** The red, green and blue strength of its light. */
  direct: readonly number[];
  /** The same of the light in shade. */
  ambient: readonly number[];
  /** The colour of the sky overhead. */
  zenith: readonly number[];
  /** The colour of the horizon and the haze. */
  horizon: readonly number[];
  /** The colour of the clouds. */
  cloud: readonly number[];
}

type Tints = Omit<Daylight, "direction">;

const grey = (level: number): number[] => [level, level, level];

const DAY: Tints = {
  direct: grey(SUN.diffuse),
  ambient: grey(SUN.ambient),
  zenith: COLOURS.zenith,
  horizon: COLOURS.horizon,
  cloud: grey(250),
};

/** The tints at each height of the sun, in degrees. The direct light is out when the moon takes over. */
// deno-fmt-ignore
const TINTS: [number, Tints][] = [
  [-12, { direct: [0.05, 0.06, 0.09], ambient: [0.15, 0.17, 0.26], zenith: [5, 8, 24], horizon: [20, 27, 48], cloud: [36, 42, 62] }],
  [0, { direct: grey(0), ambient: [0.46, 0.42, 0.5], zenith: [44, 60, 122], horizon: [232, 146, 108], cloud: [226, 150, 140] }],
  [12, { direct: [0.95, 0.7, 0.4], ambient: [0.6, 0.58, 0.62], zenith: [72, 116, 192], horizon: [244, 212, 176], cloud: [255, 228, 200] }],
  [35, DAY],
];

const SUNRISE = 6, SUNSET = 20, NOON_HEIGHT = 60, RADIAN = Math.PI / 180;

/** The light at a time such as "19:00", with x to the east. With `null`, the fixed sun of the CPU cameras. */
export function daylightAt(daytime: string | null): Daylight {
  if (daytime === null) return { ...DAY, direction: SUN.direction };
  const [hours, minutes] = daytime.split(":").map(Number), day = SUNSET - SUNRISE;
  const since = (hours + minutes / 60 - SUNRISE + 24) % 24;
  const turn = Math.PI * (since <= day ? since / day : 1 + (since - day) / (24 - day));
  const height = NOON_HEIGHT * Math.sin(turn), level = Math.cos(height * RADIAN);
  const direction = height > 0
    ? [level * Math.cos(turn), -level * Math.sin(turn), Math.sin(height * RADIAN)]
    : SUN.direction;
  const upper = Math.max(1, TINTS.findIndex(([at], i) => at >= height || i === TINTS.length - 1));
  const [low, from] = TINTS[upper - 1], [high, to] = TINTS[upper];
  const share = Math.min(1, Math.max(0, (height - low) / (high - low)));
  const mix = (key: keyof Tints): number[] => from[key].map((value, i) => value + share * (to[key][i] - value));
  const tints = { zenith: mix("zenith"), horizon: mix("horizon"), cloud: mix("cloud") };
  return { direction, direct: mix("direct"), ambient: mix("ambient"), ...tints };
}
