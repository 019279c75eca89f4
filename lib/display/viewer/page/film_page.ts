/// <reference lib="dom" />
/** The page of a 3D view: an orbit about the agent, and a scrub bar. */
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { aim } from "../../../render/gpu/painter.ts";
import type { Figure } from "../../../render/gpu/set.ts";
import type { Film } from "../film.ts";
import { between } from "../moment.ts";
import { unpack } from "../wire.ts";
import { part, Screen } from "./screen.ts";

/** Shows the film, and tells the page around it once there is a picture. */
export async function start(data: ArrayBuffer): Promise<void> {
  const { land, figures, daytime, moments, seconds, position, target, follows, fov } = unpack<Film>(data);
  const screen = await Screen.open(part("view")), { camera } = screen, last = moments.length - 1;
  const bar = part<HTMLInputElement>("time"), play = part("play"), mode = part<HTMLSelectElement>("mode");
  camera.up.set(0, 0, 1);
  camera.position.fromArray(position);
  const orbit = new OrbitControls(camera, screen.canvas), orbiting = camera.clone();
  Object.assign(orbit, { maxPolarAngle: 1.52, minDistance: 3, maxDistance: 4 * land.radius + 100 });
  orbit.screenSpacePanning = false;
  orbit.target.fromArray(target);
  orbit.update();

  let time = 0, playing = false, stale = true, before = 0, agent = moments[0].agent, announced = false;
  const setPlaying = (on: boolean): void => {
    playing = on;
    play.textContent = on ? "Pause" : "Play";
    if (on && time >= last) time = 0;
  };
  orbit.addEventListener("change", () => stale = true);
  bar.max = String(last);
  bar.oninput = () => {
    setPlaying(false);
    time = Number(bar.value);
    stale = true;
  };
  play.onclick = () => setPlaying(!playing);
  mode.onchange = () => {
    if (orbit.enabled) orbiting.copy(camera);
    orbit.enabled = mode.value !== "chase";
    camera.copy(orbiting);
    stale = true;
  };
  for (const element of [bar, play]) element.hidden = last === 0;
  mode.value = follows ? "follow" : "free";
  if (agent === null && last === 0) part("bar").style.display = "none";

  screen.loop((now, resized) => {
    if (playing) time = Math.min(last, time + Math.min(now - before, 500) / 1000 / seconds);
    before = now;
    if (!playing && !stale && !resized) return;
    if (playing && time >= last) setPlaying(false);
    const index = Math.ceil(time), moment = between(moments[Math.floor(time)], moments[index], 1 - index + time);
    if (mode.value === "follow" && agent && moment.agent) {
      const shift = { x: moment.agent[0] - agent[0], y: moment.agent[1] - agent[1], z: 0 };
      for (const point of [camera.position, orbit.target]) point.add(shift);
    }
    if (orbit.enabled) agent = moment.agent ?? agent;
    else aim(camera, moment.eye, screen.aspect);
    const subject = { land, figures: figures as Figure[], daytime, table: moment.table };
    screen.draw(subject, orbit.enabled ? fov : moment.eye.fov, orbit.enabled ? orbit.target : undefined);
    bar.value = String(time);
    part("step").textContent = `step ${moments[index].step}`;
    if (!announced) parent.postMessage("roadbook-view-ready", "*");
    announced = true;
    stale = false;
  });
}
