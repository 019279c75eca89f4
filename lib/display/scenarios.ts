/** How recorded scenarios and their data sets show themselves. */
import { basename } from "node:path";
import { messageOf } from "../core/errors.ts";
import type { NdArray } from "../core/ndarray.ts";
import { registerView } from "../core/show.ts";
import type { Colour } from "../engine/actor.ts";
import { kindOf, sizeAt } from "../engine/scenario/casting.ts";
import { boundsOfPoints, boxAt, boxCorners } from "../geometry/box.ts";
import { clamp } from "../geometry/vector.ts";
import { ScenarioDataset } from "../map/scenario/dataset.ts";
import { distanceTravelled, Scenario, type ScenarioTrack, validPositions } from "../map/scenario/scenario.ts";
import { ScenarioMap } from "../map/scenario/scenario_map.ts";
import { drawFrom, pathOf, picture } from "../render/top_down/canvas.ts";
import { viewOf } from "../render/top_down/options.ts";
import { strokeLines } from "../render/top_down/paint_aids.ts";
import { paintMap } from "../render/top_down/paint_map.ts";
import { htmlBundle } from "./display.ts";
import { html } from "./html.ts";
import { heading, note } from "./layout.ts";
import { pictureHtml } from "./picture.ts";
import { type Cells, tableHtml, tableText } from "./table.ts";
import { counted } from "./text.ts";
import { swatch } from "./towns_pictures.ts";

/** A data set's table reads this many scenarios at most. */
const MOST_ROWS = 12;
/** A picture shows this many metres around the ego car's path. */
const SURROUNDINGS = 55;

/** The colour of each group of tracks, in the order that they are painted. */
const INKS = {
  object: [250, 140, 30],
  vehicle: [90, 170, 250],
  cyclist: [190, 130, 250],
  pedestrian: [250, 90, 160],
  ego: [30, 220, 120],
} as const satisfies Record<string, Colour>;

type Group = keyof typeof INKS;

function groupsOf({ tracks, egoId }: Scenario): Map<Group, ScenarioTrack[]> {
  return Map.groupBy(tracks.values(), (track) => {
    const kind = kindOf(track);
    return track.id === egoId ? "ego" : kind && kind in INKS ? kind as Group : "object";
  });
}

/** The map around the ego car, with each track as a line from a box where it is first seen. */
function drawScenario(scenario: Scenario): NdArray<"uint8"> {
  const bounds = boundsOfPoints(validPositions(scenario.ego).flat(), SURROUNDINGS), groups = groupsOf(scenario);
  const shape = (bounds.maxY - bounds.minY) / (bounds.maxX - bounds.minX);
  const view = viewOf(bounds, { screenSize: [720, Math.round(720 * clamp(shape, 0.5, 0.9))] });
  return picture(view, (context) => {
    paintMap(context, view, new ScenarioMap(scenario));
    for (const [group, colour] of Object.entries(INKS)) {
      const tracks = groups.get(group as Group)?.filter(({ valid }) => valid.data.includes(1)) ?? [];
      const paths = tracks.map((track) => validPositions(track));
      strokeLines(context, view, paths, `rgb(${colour})`, group === "ego" ? 3 : 1.2);
      const boxes = tracks.map((track, i) => {
        const step = track.valid.data.indexOf(1), { length = 1, width = 1 } = sizeAt(track, step);
        return boxCorners(boxAt(paths[i][0], track.heading.data[step], Math.max(1, length), Math.max(1, width))).flat();
      });
      const outlines = pathOf(boxes, [0, 0], true);
      drawFrom(context, view, 0, 0);
      Object.assign(context, { fillStyle: `rgb(${colour})`, strokeStyle: "#20242a", lineWidth: 0.8 / view.scale });
      context.fill(outlines);
      context.stroke(outlines);
    }
  });
}

function scenarioText({ id, dataset, length, stepSeconds, tracks, mapFeatures, lights }: Scenario): string {
  const parts = [
    counted(tracks.size, "track"),
    counted(mapFeatures.size, "map feature"),
    counted(lights.length, "light"),
  ];
  return `Scenario ${id} of ${dataset}: ${counted(length, "step")} of ${stepSeconds} s, ${parts.join(", ")}`;
}

registerView(Scenario, {
  text: scenarioText,
  bundle(scenario) {
    const legend = [...groupsOf(scenario)].map(([group, tracks]) =>
      swatch(INKS[group], group === "ego" ? "the ego car" : counted(tracks.length, group))
    );
    const map = pictureHtml(drawScenario(scenario), { zoom: 1, alt: "A scenario's map and tracks from above" });
    return htmlBundle(
      html`${heading(scenarioText(scenario))}${map}<div>${legend}</div>${note("Each box is where a track starts.")}`,
    );
  },
});

const HEAD = ["index", "id", "source", "steps", "ego drives (m)", "vehicles", "people", "objects", "lanes", "lights"];

/** The rows of the first scenarios, and a line for each that cannot be read and for those left out. */
function listing(dataset: ScenarioDataset): { title: string; rows: Cells; notes: string[] } {
  const rows: unknown[][] = [], notes: string[] = [];
  for (let index = 0; index < Math.min(MOST_ROWS, dataset.length); index++) {
    try {
      const scenario = dataset.get(index), { id, length, ego, mapFeatures, lights } = scenario;
      const groups = groupsOf(scenario), count = (group: Group): number => groups.get(group)?.length ?? 0;
      const lanes = [...mapFeatures.values()].filter(({ type }) => type.startsWith("LANE_")).length;
      const actors = [count("vehicle") + 1, count("pedestrian") + count("cyclist"), count("object")];
      rows.push([
        index,
        id,
        scenario.dataset,
        length,
        Math.round(distanceTravelled(ego)),
        ...actors,
        lanes,
        lights.length,
      ]);
    } catch (error) {
      notes.push(
        `${index}: ${dataset.absent.has(index) ? `${basename(dataset.files[index])} is absent.` : messageOf(error)}`,
      );
    }
  }
  if (dataset.length > MOST_ROWS) notes.push(`And ${counted(dataset.length - MOST_ROWS, "more scenario")}.`);
  return { title: `ScenarioDataset ${basename(dataset.path)}: ${counted(dataset.length, "scenario")}`, rows, notes };
}

registerView(ScenarioDataset, {
  text(dataset) {
    const { title, rows, notes } = listing(dataset);
    return [title, tableText(rows, HEAD), ...notes].join("\n");
  },
  bundle(dataset) {
    const { title, rows, notes } = listing(dataset);
    return htmlBundle(html`${heading(title)}${tableHtml(rows, HEAD)}${notes.map((line) => note(line))}`);
  },
});
