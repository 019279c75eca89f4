import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import * as fc from "fast-check";
import { rememberDefaults } from "../../lib/core/config_defaults.ts";
import { EMBEDDED_PLOTLY } from "../../lib/display/plotly.ts";
import { decodePng } from "../../lib/formats/png.ts";
import {
  Box,
  Config,
  Dict,
  Discrete,
  imshow,
  NdArray,
  player,
  plot,
  polarPlot,
  saveHtml,
  savePng,
  table,
} from "../../mod.ts";
import { bundleOf, HOSTILE, markupOf } from "./views.ts";

const picture = NdArray.full([16, 32, 3], 0.2);

Deno.test("an image shows as a PNG, enlarged by a whole number if it is small", async () => {
  const shown = decodePng(Buffer.from(String((await bundleOf(picture))["image/png"]), "base64"));
  assert.deepEqual(shown.shape, [128, 256, 3]);
  assert.deepEqual([shown.min(), shown.max()], [51, 51]);
});

Deno.test("a frame stack and a stack of channels show each layer, and a matrix shows its numbers", () => {
  assert.deepEqual(imshow(NdArray.zeros([8, 8, 3, 2])).titles, ["frame 0", "frame 1 (newest)"]);
  assert.equal(imshow(NdArray.zeros([8, 8, 5])).pictures.length, 5);
  assert.match(Deno.inspect(NdArray.from([[1, 2], [3, 4.5]])), /\[\[1, 2\],\n \[3, 4.5\]\]/);
});

Deno.test("what cannot be a picture or a chart is refused, with what was expected", () => {
  assert.throws(() => imshow(NdArray.zeros([259])), /expected an NdArray of shape \(H, W\).*got .*259/);
  assert.throws(() => imshow([]), /expected at least one/);
  assert.throws(() => imshow([picture], { titles: ["a", "b"] }), /expected 1 title/);
  assert.throws(() => imshow(picture, { cmap: "virdis" as "viridis" }), /Did you mean "viridis"/);
  assert.throws(() => plot([]), /expected one or more numbers/);
  assert.throws(() => plot([1, 2], { x: [1] }), /as many x as y, got 1 and 2/);
  assert.throws(() => polarPlot([1], { range: 0 }), /above 0 as range/);
  assert.throws(() => polarPlot([1, -2]), /none below 0, got -2/);
  assert.throws(() => polarPlot([1], { firstAngle: NaN }), /a number as firstAngle/);
  assert.throws(() => plot([1], { title: 3 as never }), /a string as title, got 3/);
  assert.throws(() => plot([1], { kind: "bars" as never }), /Did you mean "bar"/);
  assert.throws(() => table([{}], { maxRows: -1 }), /as maxRows, got -1/);
  assert.throws(() => imshow(picture, { vmin: NaN }), /a number as vmin/);
});

Deno.test("users' text stays text in every view", async () => {
  const views = [
    imshow({ [HOSTILE]: picture }, { title: HOSTILE }),
    plot({ [HOSTILE]: [1] }, { title: HOSTILE, xLabel: HOSTILE, yLabel: HOSTILE, x: [HOSTILE], kind: "bar" }),
    polarPlot([1, 2], { title: HOSTILE, unit: HOSTILE }),
    table([{ [HOSTILE]: HOSTILE }], { title: HOSTILE }),
    player([picture], { labels: [HOSTILE] }),
    new Dict({ [HOSTILE]: new Discrete(2) }),
    rememberDefaults(new Config({ [HOSTILE]: "" })).update({ [HOSTILE]: HOSTILE }),
  ];
  for (const view of views) {
    const markup = await markupOf(view);
    assert(markup.includes("onerror") && !markup.includes("<img src=x"), markup.slice(0, 300));
    for (const [, svg] of markup.matchAll(/svg\+xml;base64,([^"]*)/g)) assert(!atob(svg).includes("<img"));
  }
});

Deno.test("a space shows its parts", async () => {
  const space = new Dict({ image: new Box(0, 1, { shape: [8, 8, 3] }), gear: new Discrete(5) });
  const cells = [...(await markupOf(space)).matchAll(/<td[^>]*>([^<]*)/g)].map(([, cell]) => cell);
  assert.deepEqual(cells.slice(cells.indexOf("image")).slice(0, 5), ["image", "Box", "(8, 8, 3)", "float32", "0 to 1"]);
  assert(cells.includes("0 to 4"));
});

Deno.test("a config marks what differs from its defaults, at any depth", async () => {
  const config = rememberDefaults(new Config({ size: [1, 2], rate: 0.1, lidar: { beams: 240, range: 50 } }));
  config.update({ size: [1, 2], rate: 0.100001, lidar: { beams: 72 }, extra: "x" });
  const marks = async (part: object) => [...(await markupOf(part)).matchAll(/<b [^>]*>([^<]*)/g)].map(([, v]) => v);
  assert.deepEqual(new Set(await marks(config)), new Set(["0.100001", "72", "&#34;x&#34;"]));
  assert.deepEqual(new Set(await marks(config.lidar)), new Set(["72"]));
  assert.match(Deno.inspect(config), /^Config: 5 keys, 3 changed\n[^]*\* lidar.beams +72 +\(default: 240\)/);
  assert.match(Deno.inspect(config), /\n {2}lidar.range +50/);
});

Deno.test("a chart has a text form, and a still with finite coordinates for any values", () => {
  assert.equal(`${plot({ speed: [0, 7] }, { title: "Run" })}`, "Run\nspeed  ▁█  0 to 7");
  const values = fc.array(fc.oneof(fc.double({ min: -1e15, max: 1e15 }), fc.constant(Infinity)), { minLength: 1 });
  fc.assert(
    fc.property(values, fc.constantFrom("line", "scatter", "bar"), (y, kind) => {
      const [, svg] = /svg\+xml;base64,([^"]*)/.exec(plot(y, { kind }).toHtml().markup)!;
      assert.doesNotMatch(atob(svg), /NaN|Infinity/);
    }),
    { seed: 1 },
  );
});

Deno.test("a lidar of any number of beams draws", () => {
  for (let beams = 1; beams <= 360; beams += beams < 12 ? 1 : 29) {
    const chart = polarPlot(Array.from({ length: beams }, (_, i) => i === 0 ? 10 : 50), { range: 50, unit: "m" });
    assert.match(`${chart}`, new RegExp(`1 of ${beams} beams hit, the nearest at 10 m`));
    assert.doesNotMatch(atob(/svg\+xml;base64,([^"]*)/.exec(chart.toHtml().markup)![1]), /NaN/);
  }
});

Deno.test("a saved page holds Plotly once, and links to nothing", async () => {
  const folder = Deno.makeTempDirSync();
  try {
    const page = Deno.readTextFileSync(await saveHtml(join(folder, "a.html"), plot([1]), picture, plot([2]), HOSTILE));
    assert.equal(page.match(EMBEDDED_PLOTLY)!.length, 1);
    assert.doesNotMatch(page, /<\w+ [^>]*(src|href)=(?!"data:)/);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});

Deno.test("colours in floats that overshoot 1 are clipped, and those up to 255 are bytes", () => {
  const shown = (colour: number[]) => [...imshow(NdArray.from([[colour]])).pictures[0].data];
  assert.deepEqual(shown([1.05, 0.2, 0]), [255, 51, 0]);
  assert.deepEqual(shown([1.05, 0.2, -0.05]), [255, 51, 0]);
  assert.deepEqual(shown([200, 51, 0]), [200, 51, 0]);
});

Deno.test("numbers serve as titles", () => {
  const grid = imshow([picture, picture], { titles: [0, 1] as never });
  assert.match(`${grid}`, /\n0 +1\n/);
  assert.match(grid.toHtml().markup, />0<[^]*>1</);
});

Deno.test("savePng leaves a file of another kind alone", () => {
  const path = Deno.makeTempFileSync({ suffix: ".jpg" });
  try {
    assert.throws(() => savePng(path, picture), /ends in ".png"/);
    assert.equal(Deno.statSync(path).size, 0);
  } finally {
    Deno.removeSync(path);
  }
});
