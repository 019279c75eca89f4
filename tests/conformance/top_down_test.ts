/**
 * MetaDrive turns its picture by the agent's heading the wrong way, and draws the trail at twice the scale. With those
 * two bugs undone, each channel must show the same things in the same places.
 */
import assert from "node:assert/strict";
import { decodePng } from "../../lib/formats/png.ts";
import { type NdArray, TopDownMetaDrive } from "../../mod.ts";
import { sharedPath, sharedTest } from "../shared.ts";
import { BACK_ENDS, rowsOf } from "./records.ts";

type Spot = [right: number, down: number];

const SIZE = 84, HALF = SIZE / 2;

/** The pixels whose level is in a range, from the centre of the picture, and turned anticlockwise by `turn`. */
function spotsOf(levels: NdArray, [low, high]: number[], turn = 0): Spot[] {
  const cos = Math.cos(turn), sin = Math.sin(turn);
  return [...levels.data].flatMap((level, i): Spot[] => {
    const x = i % SIZE + 0.5 - HALF, y = Math.floor(i / SIZE) + 0.5 - HALF;
    return level >= low && level <= high ? [[x * cos + y * sin, y * cos - x * sin]] : [];
  });
}

/** The share of `spots` that have one of `others` near. Only the disc that both pictures hold counts. */
function matched(spots: Spot[], others: Spot[], pixels: number) {
  const inner = spots.filter((spot) => Math.hypot(...spot) < HALF - 3);
  const near = inner.filter(([x, y]) => others.some(([u, v]) => (x - u) ** 2 + (y - v) ** 2 <= pixels ** 2));
  return inner.length === 0 ? 1 : near.length / inner.length;
}

for (const physics of BACK_ENDS) {
  sharedTest(`the five top-down channels show what MetaDrive's do, on ${physics}`, () => {
    const rows = rowsOf("top-down"), headings = [0];
    using env = new TopDownMetaDrive({ ...rows[0].config, physics, norm_pixel: false, log_level: "ERROR" });
    let obs = env.reset({ seed: rows[0].seed }).obs as NdArray, trafficPixels = 0;
    for (const row of rows) {
      for (const action of row.actions.slice(env.episodeStep)) {
        obs = env.step(action).obs as NdArray;
        headings.push(env.agent.headingTheta);
      }
      const png = decodePng(Deno.readFileSync(sharedPath(`reference/metadrive/top-down-obs-${row.step}.png`)));
      const recorded = (channel: number) =>
        (png.ndim === 3 ? png.slice("...", 0) : png).slice([0, SIZE], [channel * SIZE, (channel + 1) * SIZE]);
      const agree = (what: string, channel: number, stepsAgo: number, levels: number[], pixels: number) => {
        const ours = spotsOf(obs.slice("...", channel), levels);
        const theirs = spotsOf(recorded(channel), levels, -2 * headings[row.step - stepsAgo]);
        const shares = [matched(ours, theirs, pixels), matched(theirs, ours, pixels)];
        assert(Math.min(...shares) >= 0.97, `${what} at step ${row.step}: ${shares}`);
        return ours.length;
      };
      assert(agree("The route", 0, 0, [100, 255], 1.5) > 800);
      assert(agree("The lines", 0, 0, [10, 255], 2.5) > 1000);
      for (const back of [0, 1, 2]) trafficPixels += agree(`Traffic ${back}`, 2 + back, 5 * back, [90, 255], 2.5);

      const distances = (levels: NdArray) => spotsOf(levels, [255, 255]).map((spot) => Math.hypot(...spot));
      const trail = distances(obs.slice("...", 1));
      assert.equal(trail.length, 5);
      for (const far of distances(recorded(1))) assert(trail.some((own) => Math.abs(own - far / 2) < 1.5), `${far}`);
      for (const channel of [0, 1, 2]) {
        assert(Math.abs(obs.slice("...", channel).max() - recorded(channel).max()) <= 3, `The level of ${channel}`);
      }
    }
    assert(trafficPixels > 100);
  });
}
