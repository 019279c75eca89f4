import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { openGif } from "../../lib/display/player_page.ts";
import { encodeGif } from "../../lib/formats/gif.ts";
import { generateGif, Gif, IDMPolicy, MetaDriveEnv, NdArray, player, Random } from "../../mod.ts";

function noise(seed: number, shape: number[], levels = 256) {
  const random = new Random(seed);
  return NdArray.zeros(shape, "uint8").map(() => random.randint(0, levels) * Math.floor(255 / (levels - 1)));
}

const rgbOf = (rgba: Uint8ClampedArray) => Uint8Array.from(rgba.filter((_, i) => i % 4 < 3));

Deno.test("frames of up to 255 colours come back exactly, in any order", () => {
  const sizes = fc.integer({ min: 1, max: 70 });
  fc.assert(
    fc.property(
      sizes,
      sizes,
      fc.integer({ min: 1, max: 40 }),
      fc.integer({ min: 2, max: 6 }),
      (h, w, count, levels) => {
        const frames = Array.from({ length: count }, (_, i) => noise(i >> 1, [h, w, 3], levels));
        const { frame } = openGif(new Gif(frames).bytes);
        for (const i of [count - 1, 0, count >> 1, count - 1]) assert.deepEqual(rgbOf(frame(i)), frames[i].data);
      },
    ),
    { seed: 1, numRuns: 15 },
  );
});

Deno.test("with more colours than fit, large areas keep theirs and the rest come close", () => {
  const picture = NdArray.zeros([128, 128, 3], "uint8").map((_, i) => {
    const x = Math.floor(i / 3) % 128, y = Math.floor(i / 384);
    return y < 32 ? [201, 13, 77][i % 3] : [2 * x, 2 * y, 90][i % 3];
  });
  const back = rgbOf(openGif(new Gif([picture]).bytes).frame(0));
  assert.deepEqual([...back.subarray(0, 3)], [201, 13, 77]);
  assert(back.every((level, i) => Math.abs(level - picture.data[i]) <= 16));
});

Deno.test("a drawing that is too large gives up colours before frames, and its flat areas stay exact", () => {
  // Soft-edged rings that move, on a flat ground.
  const frames = Array.from({ length: 40 }, (_, frame) =>
    NdArray.zeros([96, 128, 3], "uint8").map((_, i) => {
      const x = Math.floor(i / 3) % 128, y = Math.floor(i / 384), radius = Math.hypot(x - 40 - 1.13 * frame, y - 48);
      const ink = Math.max(0, 1 - Math.abs(radius % 20 - 10)) * Number(radius < 40);
      return [230, 235, 220][i % 3] * (1 - ink) + [2 * x, 2 * y, 90][i % 3] * ink;
    }));
  const best = new Gif(frames).bytes.length, gif = new Gif(frames, { maxBytes: Math.round(0.8 * best) });
  assert(gif.bytes.length <= 0.8 * best && gif.preview.every === 1, `${gif.bytes.length} of ${best}`);
  const back = rgbOf(openGif(gif.bytes).frame(39)), { data } = frames[39];
  const flat = (at: number) => [-384, -3, 3, 384].every((step) => data[at + step] === data[at]);
  assert(back.every((level, at) => !(flat(at) && data[at] === 235) || level === 235));
  assert(back.reduce((sum, level, at) => sum + Math.abs(level - data[at]), 0) / back.length < 1);
});

Deno.test("floats, grey, transparency and one array of frames are all accepted", () => {
  const first = (
    frames: NdArray[] | NdArray,
    index = 0,
  ) => [...openGif(new Gif(frames).bytes).frame(index).slice(0, 3)];
  assert.deepEqual(first([NdArray.from([[[1, 0.2, 0]]])]), [255, 51, 0]);
  assert.deepEqual(first([NdArray.from([[[255, 0, 0, 0]]], "uint8")]), [255, 255, 255]);
  assert.deepEqual(first(NdArray.full([2, 4, 4, 3], 7, "uint8"), 1), [7, 7, 7]);
  // Depths share one scale, so 20 m is half as bright as 40 m in every frame.
  assert.deepEqual(first([NdArray.from([[20, 0]]), NdArray.from([[40, 0]])]), [128, 128, 128]);
});

Deno.test("a duration that the format cannot hold is kept on average", () => {
  const delays = (duration: number) => openGif(new Gif(Array(4).fill(noise(0, [2, 2])), { duration }).bytes).delays;
  assert.deepEqual([delays(30), delays(25), delays(1)], [[30, 30, 30, 30], [30, 20, 30, 20], [20, 20, 20, 20]]);
});

Deno.test("generateGif writes the file that it is told to, and no other", () => {
  const folder = Deno.makeTempDirSync(), frames = [noise(0, [4, 4, 3])];
  try {
    const gif = generateGif(frames, { gifName: join(folder, "new/<a>.gif") });
    assert.deepEqual(Deno.readFileSync(gif.path!), gif.bytes);
    assert(!gif.toHtml().markup.includes("<a>"));
    assert.equal(generateGif(frames, { gifName: null }).path, null);
    assert.throws(() => generateGif(frames, { gifName: join(folder, "notes.txt") }), /ends in ".gif"/);
    assert.deepEqual([...Deno.readDirSync(folder)].map(({ name }) => name), ["new"]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});

Deno.test("a long episode is thinned for the notebook, says so, and keeps its length and its file", () => {
  const frames = Array.from({ length: 120 }, (_, i) => noise(i, [40, 40, 3], 4));
  const gif = new Gif(frames, { maxBytes: 60_000 }), { bytes, every, shrink } = gif.preview, shown = openGif(bytes);
  assert(gif.bytes.length > 150_000 && bytes.length <= 60_000 && shrink === 1);
  assert.equal(openGif(gif.bytes).delays.length, 120);
  assert.equal(shown.delays.reduce((sum, delay) => sum + delay), 120 * 30);
  assert.deepEqual(rgbOf(shown.frame(2)), frames[2 * every].data);
  assert.match(player(gif).toHtml().markup, new RegExp(`Thinned to fit the notebook: 1 frame in ${every} of 120`));
  assert.doesNotMatch(new Gif(frames).toHtml().markup, /Thinned/);
});

Deno.test("a few large frames shrink instead", () => {
  const gif = new Gif([noise(0, [201, 201, 3], 4)], { maxBytes: 10_000 });
  assert(gif.preview.bytes.length <= 10_000 && gif.preview.every === 1);
  assert.match(gif.toHtml().markup, /Thinned to fit the notebook: 1\/\d of the size/);
});

Deno.test("no frames, mixed sizes, and arrays that are no pictures say what was expected", () => {
  const make = (frames: unknown, options = {}) => () => generateGif(frames as NdArray[], { gifName: null, ...options });
  const frame = NdArray.zeros([4, 6, 3]);
  assert.throws(make([]), /expected at least one frame/);
  assert.throws(
    make([frame, frame, NdArray.zeros([6, 4, 3])]),
    /one size, but frame 0 is \(4, 6, 3\) and frame 2 is \(6, 4, 3\)/,
  );
  assert.throws(make([frame, NdArray.zeros([259])]), /frame 1: expected an NdArray of shape \(H, W\).*\(259,\)/);
  assert.throws(make([NdArray.zeros([4, 6, 3, 3])]), /For the newest frame of a stack/);
  assert.throws(make([undefined]), /frame 0: expected an NdArray/);
  assert.throws(make(frame), /expected a list of frames/);
  assert.throws(make([frame], { duration: 0 }), /above 0 as duration/);
  assert.throws(make([frame], { gif_name: "a.gif" }), /Did you mean "gifName"/);
  assert.throws(() => player([frame], { labels: [] }), /expected 1 label, one a frame/);
});

Deno.test("an observation's stack plays its frames, and not its rows", () => {
  const stack = NdArray.zeros([12, 10, 3, 3], "uint8").map((_, i) => 100 * (i % 3)), gif = new Gif(stack);
  assert.deepEqual([gif.frameCount, gif.height, gif.width], [3, 12, 10]);
  assert.deepEqual([...openGif(gif.bytes).frame(2).slice(0, 3)], [200, 200, 200]);
});

Deno.test("a thorough search is exact where the colours fit", () => {
  const side = fc.integer({ min: 1, max: 130 });
  fc.assert(
    fc.property(side, side, fc.integer({ min: 2, max: 6 }), (height, width, levels) => {
      const frames = [0, 0, 1].map((seed) => noise(seed, [height, width, 3], levels).data);
      const options = { colors: 255, tolerance: 40, thorough: true, duration: 30 };
      const { frame } = openGif(encodeGif({ width, height, frames }, options));
      frames.forEach((rgb, i) => assert.deepEqual(rgbOf(frame(i)), rgb));
    }),
    { seed: 1, numRuns: 15 },
  );
});

Deno.test("a thorough search shrinks a turning picture, and no pixel strays past the tolerance", () => {
  using env = new MetaDriveEnv({ map: "O", agent_policy: IDMPolicy, physics: "planar", log_level: "ERROR" });
  env.reset();
  const frames = Array.from({ length: 12 }, () => {
    for (let step = 0; step < 12; step++) env.step();
    return env.render({ screenSize: [160, 120], scaling: 4, targetAgentHeadingUp: true }).data;
  });
  const [plain, quick, thorough] = [{ tolerance: 0 }, { tolerance: 36 }, { tolerance: 36, thorough: true }].map((
    quality,
  ) => encodeGif({ width: 160, height: 120, frames }, { colors: 63, duration: 30, ...quality }));
  assert(thorough.length < 0.85 * quick.length && quick.length < plain.length, `${thorough.length} ${quick.length}`);
  const wanted = rgbOf(openGif(plain).frame(11));
  for (const bytes of [quick, thorough]) {
    const shown = rgbOf(openGif(bytes).frame(11));
    for (let at = 0; at < shown.length; at += 3) {
      assert(Math.hypot(...[0, 1, 2].map((i) => shown[at + i] - wanted[at + i])) <= 36 * Math.sqrt(3));
    }
  }
});
