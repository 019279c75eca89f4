/** How traces, their cars and what their sensors give show themselves. */
import { basename } from "node:path";
import { registerView } from "../core/show.ts";
import { ArgumentError, describe } from "../core/errors.ts";
import { checkByRules } from "../core/options.ts";
import { number, positive } from "../core/rules.ts";
import { NdArray } from "../core/ndarray.ts";
import { BaseSensor } from "../trace/base_sensor.ts";
import { CameraParams } from "../trace/camera/camera_params.ts";
import { ViewSynthesis } from "../trace/camera/view_synthesis.ts";
import { Car } from "../trace/car.ts";
import { drawLane, pictureOfOutput } from "../trace/dashboard.ts";
import { Events } from "../trace/events/events.ts";
import { Pointcloud } from "../trace/lidar/pointcloud.ts";
import { type LibraryMesh, MeshLib } from "../trace/mesh_lib.ts";
import { drawEvents, drawPointcloud, HEIGHTS, NIGHT, RAMP, scatterPicture } from "../trace/pictures.ts";
import { RecordedPath, type Station } from "../trace/recorded_path.ts";
import { Trace } from "../trace/trace.ts";
import { Footprint } from "../trace/utils/footprint.ts";
import { euler2quat } from "../trace/utils/transform.ts";
import { TraceEnv } from "../envs/trace_env.ts";
import { World } from "../trace/world.ts";
import { Chart } from "./chart.ts";
import { type Html, html } from "./html.ts";
import { imshow } from "./imshow.ts";
import { grid, note } from "./layout.ts";
import { pictureHtml } from "./picture.ts";
import { plot } from "./plot.ts";
import { tableHtml } from "./table.ts";
import { counted, formatLiteral, formatNumber } from "./text.ts";
import { registerSummary } from "./summary.ts";

/** The most points that a chart of a trace has. */
const CHART_POINTS = 400;

const rows = (values: object): Html =>
  tableHtml(Object.entries(values).map(([key, value]) => [key, formatLiteral(value)]));

function traceText(trace: Trace): string {
  const seconds = trace.segments.reduce((sum, times) => sum + times.at(-1)! - times[0], 0),
    sensors = Object.keys(trace.goodFrames).join(", ");
  const frames = `${counted(trace.numOfFrames, "frame")} (${seconds.toFixed(1)} s) in ${
    counted(trace.segments.length, "segment")
  }`;
  return `Trace "${basename(trace.tracePath)}": ${frames}, from ${sensors}`;
}

/** The speed through the whole trace, and the path of its longest segment. */
function traceHtml(trace: Trace): Html {
  const thinned = <T>(items: T[]) => items.filter((_, i) => i % Math.ceil(items.length / CHART_POINTS) === 0);
  const { segments } = trace,
    path = new RecordedPath(
      trace,
      segments.reduce((best, times, i) => times.length > segments[best].length ? i : best, 0),
    );
  const stations: Station[] = [{ index: 0, pose: [0, 0, 0], since: 0 }],
    times = thinned(segments.flat()),
    size = { width: 400, height: 280 };
  for (let next; (next = path.beside(stations.at(-1)!, 1));) stations.push(next);
  const [x, y] = [0, 1].map((axis) => thinned(stations).map(({ pose }) => pose[axis]));
  return grid([
    plot(y, { x, equalAxes: true, title: "Path", xLabel: "right (m)", yLabel: "forward (m)", ...size }).toHtml(),
    plot(times.map(trace.fSpeed), {
      x: times.map((time) => time - times[0]),
      title: "Speed",
      xLabel: "s",
      yLabel: "m/s",
      ...size,
    }).toHtml(),
  ]);
}

function carText(car: Car): string {
  const sensors = car.sensors.map(({ name }) => name).join(", ") || "no sensors";
  if (!car.poseOf(car)) return `Car "${car.id}" with ${sensors}, not yet reset`;
  const { x, yaw } = car.relativeState, side = `${Math.abs(x).toFixed(2)} m ${x < 0 ? "left" : "right"} of the path`;
  return `Car "${car.id}" with ${sensors}, at frame ${car.frameNumber}: ${side}, yaw ${yaw.toFixed(3)} rad, ${
    car.speed.toFixed(1)
  } m/s`;
}

function carHtml(car: Car): Html {
  if (!car.poseOf(car)) return html``;
  const pictures = Object.entries(car.observations).map(([name, output]) => [name, pictureOfOutput(output, 200)]);
  return imshow(Object.fromEntries([["lane", drawLane(car, 200)], ...pictures.filter(([, picture]) => picture)]))
    .toHtml();
}

/** A car from its front left, on grey. */
function portrait(mesh: LibraryMesh): NdArray<"uint8"> {
  const params = { width: 200, height: 130, fx: 330, fy: 330, cx: 100, cy: 30, position: [0, 2.1, 0] };
  const synthesis = new ViewSynthesis(new CameraParams({ params }), { use_lighting: true, recoloring_factor: 0 });
  synthesis.updateObjectNode("car", mesh, [0, 0, -2.2 * mesh.meshDim[1]], euler2quat([0, 2.4, 0]));
  return synthesis.synthesize([0, 0, 0], [0, 0, 0], { camera_front: NdArray.full([1, 1, 3], 215, "uint8") })[0];
}

/** A cloud in 3D, to turn and zoom. It keeps `maxPoints` (8,000) of those within `range` metres (40). */
export function plotPointcloud(cloud: Pointcloud, options: { maxPoints?: number; range?: number } = {}): Chart {
  checkByRules("plot a cloud", options, { maxPoints: number(1), range: positive() });
  if (!(cloud instanceof Pointcloud)) {
    throw new ArgumentError(`Cannot plot a cloud: expected a trace.Pointcloud, got ${describe(cloud)}.`);
  }
  const { maxPoints = 8000, range = 40 } = options;
  const near = cloud.filter((x, y) => Math.hypot(x, y) <= range),
    kept = near.filter((_x, _y, _z, i) => i * 0.6180339887 % 1 < maxPoints / near.numPoints);
  const [x, y, z] = [kept.x, kept.y, kept.z].map(({ data }) =>
    Array.from(data, (value) => Math.round(value * 100) / 100)
  );
  const colorscale = RAMP.map((colour, i) => [i / (RAMP.length - 1), `rgb(${colour})`]), hidden = { visible: false };
  const marker = { size: 1.3, color: z, cmin: HEIGHTS[0], cmax: HEIGHTS[1], colorscale };
  const scene = {
    aspectmode: "data",
    xaxis: hidden,
    yaxis: hidden,
    zaxis: hidden,
    camera: { eye: { x: -1.6, y: -0.5, z: 0.9 } },
  };
  const layout = { width: 560, height: 360, margin: { l: 0, r: 0, t: 0, b: 0 }, paper_bgcolor: `rgb(${NIGHT})`, scene };
  // The still is seen from behind and above.
  const still = scatterPicture(near, 360, 560, (x, y, z) => {
    const depth = 0.87 * x - 0.5 * z + 0.7 * range;
    return depth > 0 ? [280 - 420 * y / depth, 180 - 420 * (0.5 * x + 0.87 * z) / depth, -depth] : [];
  });
  return new Chart(
    { data: [{ type: "scatter3d", mode: "markers", x, y, z, marker }], layout },
    pictureHtml(still, { alt: `${cloud}` }),
    `${cloud}`,
  );
}

registerSummary(Trace, traceText, traceHtml);
registerSummary(
  TraceEnv,
  (env) => `${env.constructor.name}: ${env.world.traces.map(traceText).join("; ")}`,
  ({ agent }) => html`${note(carText(agent))}${carHtml(agent)}`,
);
registerSummary(Car, carText, carHtml);
registerSummary(
  World,
  (world) => `World of ${counted(world.traces.length, "trace")} and ${counted(world.agents.length, "car")}`,
  (world) =>
    html`${world.traces.map((trace) => note(traceText(trace)))}${
      world.agents.map((car) => html`${note(carText(car))}${carHtml(car)}`)
    }`,
);
registerSummary<BaseSensor>(
  BaseSensor,
  (sensor) => `${sensor.constructor.name} "${sensor.id}"`,
  (sensor) => rows(sensor.config),
);
registerSummary(
  CameraParams,
  (camera) => `CameraParams "${camera.name}": ${camera.getHeight()} rows of ${camera.getWidth()} pixels`,
  (camera) =>
    rows({
      K: camera.getK().toList(),
      position: camera.getPosition(),
      quaternion: camera.getQuaternion(),
      "ground plane": camera.getGroundPlane(),
      roi: camera.getRoi(),
    }),
);
registerSummary(
  Pointcloud,
  (cloud) => `${cloud}`,
  (cloud) =>
    html`${pictureHtml(drawPointcloud(cloud))}${
      note("From above, 30 m each way. Forward is up, and colour is height.")
    }`,
);
registerSummary(
  Events,
  (events) => `${counted(events.count, "event")} in ${counted(events.positive.length, "sub-step")}`,
  (events) => html`${pictureHtml(drawEvents(events))}${note("Red grew brighter, and blue darker.")}`,
);
registerSummary(MeshLib, (library) => `MeshLib of ${counted(library.nTmeshes, "car")}`, ({ tmeshes }) => {
  const shown = tmeshes.slice(0, 24),
    titles = shown.map(({ name, meshDim }) => `${name}, ${meshDim.map((side) => side.toFixed(1)).join(" × ")} m`);
  return imshow(shown.map(portrait), { titles, zoom: 1 }).toHtml();
});
registerView(Footprint, {
  text: ({ area, bounds }) => `Footprint of ${formatNumber(area)} m², within ${formatLiteral(bounds)}`,
});
