/** How meshes, Lanelet2 maps, towns and their lights show themselves. */
import { registerView } from "../core/show.ts";
import { boxAt } from "../geometry/box.ts";
import { TrafficLightController } from "../map/controls/light_controller.ts";
import {
  BaseTrafficControl,
  StopSignControl,
  TrafficLightControl,
  YieldControl,
} from "../map/controls/traffic_controls.ts";
import { Lanelet } from "../map/lanelet/lanelet.ts";
import { LaneletMap } from "../map/lanelet/lanelet_map.ts";
import { MapConfig } from "../map/lanelet/map_config.ts";
import { birdviewOfLanelets } from "../map/lanelet/meshes.ts";
import { boxMesh, stoplineMesh } from "../map/lanelet/road_map_mesh.ts";
import { drawnLeftHanded } from "../map/lanelet/tracks.ts";
import { defaultStyle } from "../mesh/color.ts";
import { BaseMesh, BirdviewMesh } from "../mesh/mod.ts";
import { htmlBundle } from "./display.ts";
import { type Html, html } from "./html.ts";
import { folded, heading, note, preformatted } from "./layout.ts";
import { registerSummary } from "./summary.ts";
import { tableHtml } from "./table.ts";
import { counted, formatNumber } from "./text.ts";
import { meshesHtml, swatch } from "./towns_pictures.ts";

function meshText(mesh: BaseMesh): string {
  const sizes = `${counted(mesh.facesCount, "face")} on ${mesh.vertsCount} vertices in ${mesh.dim}D`;
  const categories = mesh instanceof BirdviewMesh && mesh.numCategories > 0 ? `: ${mesh.categories.join(", ")}` : "";
  return `${mesh.constructor.name}, a batch of ${mesh.batchSize}, ${sizes}${categories}`;
}

registerSummary<BaseMesh>(BaseMesh, meshText, (mesh) => meshesHtml([mesh]));

function laneletMapText(map: LaneletMap): string {
  const layers = [
    counted(map.lanelets.size, "lanelet"),
    counted(map.points.size, "point"),
    counted(map.areas.size, "area"),
    counted(map.regulatoryElements.size, "regulatory element"),
  ];
  const frame = map.origin ? `about [${map.origin.join(", ")}] (${map.originSource})` : "in local_x and local_y";
  return `LaneletMap of ${layers.join(", ")}, ${frame}${
    map.errors.length ? `, with ${counted(map.errors.length, "fault")}` : ""
  }`;
}

registerSummary(LaneletMap, laneletMapText, (map) => {
  const faults = map.errors.length > 0 ? folded("Faults", preformatted(map.errors.join("\n"))) : "";
  return html`${meshesHtml([birdviewOfLanelets(map)], drawnLeftHanded(map) ?? false)}${faults}`;
});

registerView(Lanelet, {
  text: ({ id, length, attributes, successors }) =>
    `Lanelet ${id}: ${attributes.subtype ?? "road"}, ${length.toFixed(1)} m, leads to [${
      successors.map((next) => next.id).join(", ")
    }]`,
});

registerView(MapConfig, {
  text: (cfg) => `MapConfig ${Deno.inspect({ ...cfg })}`,
  bundle(cfg) {
    const fields = tableHtml(Object.entries(cfg).filter(([, v]) => v !== null).map(([k, v]) => [k, `${v}`]), [
      "field",
      "value",
    ]);
    let picture: Html;
    try {
      const lights = cfg.trafficLightController;
      lights?.setTo(lights.trafficFsms.map(() => [0, Infinity]));
      const layers = [cfg.roadMesh ?? BirdviewMesh.empty(), stoplineMesh(cfg.stoplines, { lights })];
      picture = html`${meshesHtml(layers, cfg.leftHandedCoordinates)}${
        lights ? note("Lights are in their first phase.") : ""
      }`;
    } catch (error) {
      picture = note(`${error}`);
    }
    return htmlBundle(html`${heading(cfg.name)}${picture}${folded("Fields", fields)}`);
  },
});

function categoryOf(control: BaseTrafficControl, state: string): string {
  if (control instanceof TrafficLightControl) return `traffic_light_${state}`;
  return control instanceof StopSignControl ? "stop_sign" : control instanceof YieldControl ? "yield_sign" : state;
}

registerSummary(
  BaseTrafficControl,
  ({ constructor, pos: { shape }, allowedStates }) =>
    `${constructor.name}, a batch of ${shape[0]}, ${counted(shape[1], "stop line")}: ${allowedStates.join(", ")}`,
  (control) => {
    const [size, count] = control.pos.shape, { pos, mask, state, allowedStates } = control;
    const items = Array.from({ length: size }, (_, item) => {
      const real = Array.from({ length: count }, (_, i) => item * count + i).filter((i) => mask.data[i]);
      return boxMesh(real.map((i) => {
        const [x, y, length, width, angle] = pos.data.subarray(5 * i);
        return [boxAt([x, y], angle, length, width), categoryOf(control, allowedStates[state.data[i]])];
      }));
    });
    return size > 0 ? meshesHtml([BirdviewMesh.collate(items)]) : html``;
  },
);

registerSummary(
  TrafficLightController,
  (lights) =>
    `TrafficLightController of ${counted(lights.getNumberOfLightGroups(), "group")}, in the phases [${
      lights.statePerMachine.join(", ")
    }]`,
  ({ trafficFsms }) => {
    const rows = trafficFsms.map((group, i) => {
      const lamps = Object.entries(group.getCurrentActorStates())
        .map(([id, colour]) => swatch(defaultStyle(`traffic_light_${colour}`).color, `${id} ${colour}`));
      return [`${i}`, `${group.currentState.sequenceNumber}`, formatNumber(group.timeRemaining), html`${lamps}`];
    });
    return tableHtml(rows, ["group", "phase", "seconds left", "lights"]);
  },
);
