/** Meshes as pictures for a page, with a legend. */
import { unionOfBounds } from "../geometry/box.ts";
import { clamp } from "../geometry/vector.ts";
import { type BaseMesh, BirdviewMesh } from "../mesh/mod.ts";
import { flatten } from "../render/birdview/flatten.ts";
import { renderBirdview } from "../render/birdview/mod.ts";
import { type Html, html } from "./html.ts";
import { grid, note, titled } from "./layout.ts";
import { pictureHtml } from "./picture.ts";

/** The most items of a batch that are shown. */
const MOST_ITEMS = 12;

const BACKGROUND = [28, 30, 34] as const;

/** A square of colour, with its name. */
export function swatch([red, green, blue]: Iterable<number>, name: string): Html {
  const style =
    `display:inline-block;width:10px;height:10px;border:1px solid #808080;background-color:rgb(${red},${green},${blue})`;
  return html`
    <span style="margin-right:12px;white-space:nowrap"><span style="${style}"></span> ${name}</span>
  `;
}

function legend(layers: readonly BaseMesh[]): Html {
  const meshes = layers.filter((mesh) => mesh instanceof BirdviewMesh).map((mesh) => mesh.withDefaultStyles());
  const colours = new Map(
    meshes.flatMap(({ categories, colors }) => categories.map((name) => [name, colors[name].data])),
  );
  return html`<div>${
    [...colours].map(([name, colour]) => swatch([...colour].map((c) => Math.round(255 * c)), name))
  }</div>`;
}

/** Meshes drawn over each other. The items of a batch make a grid, all at one scale and about one place. */
export function meshesHtml(layers: readonly BaseMesh[], leftHanded = false): Html {
  const size = layers[0].batchSize, items = [...Array(Math.min(size, MOST_ITEMS)).keys()];
  const drawn = layers.flatMap((mesh) => items.map((item) => flatten(mesh, item))).filter((flat) =>
    flat.facesCount > 0
  );
  if (drawn.length === 0) return note("There are no faces to draw.");
  const { minX, minY, maxX, maxY } = unionOfBounds(drawn.map((flat) => flat.bounds));
  const spans = [maxX - minX, maxY - minY], longest = 1.06 * Math.max(...spans) || 1;
  const side = size > 1 ? 220 : longest > 50 ? 640 : 320;
  const [width, height] = spans.map((span) => Math.round(side * clamp(span / longest + 0.06, 0.2, 1)));
  const center = [(minX + maxX) / 2, (minY + maxY) / 2] as const, fov = longest * Math.min(width, height) / side;
  const pictures = items.map((item) => {
    const picture = renderBirdview(layers, {
      center,
      fov,
      res: [width, height],
      item,
      leftHanded,
      smooth: true,
      background: BACKGROUND,
    });
    return titled(size > 1 ? `${item}` : null, pictureHtml(picture, { zoom: 1, alt: "A mesh from above" }));
  });
  const range = (low: number, high: number): string => `${Number(low.toFixed(1))} to ${Number(high.toFixed(1))}`;
  const more = size > MOST_ITEMS ? ` These are the first ${MOST_ITEMS} of ${size}.` : "";
  const axes = `x runs right, from ${range(minX, maxX)}, and y ${leftHanded ? "down" : "up"}, from ${
    range(minY, maxY)
  }.`;
  return html`${grid(pictures)}${legend(layers)}${note(axes + more)}`;
}
