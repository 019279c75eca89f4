/** How a recorded episode shows itself: as a player. */
import type { NdArray } from "../core/ndarray.ts";
import { withProgress } from "../core/progress.ts";
import { registerView } from "../core/show.ts";
import { type RecordedState, Recording, type Track } from "../engine/recording.ts";
import { boundsOfPoints } from "../geometry/box.ts";
import { generateMap } from "../map/procedural/procedural_map.ts";
import { RoadMap } from "../map/road_map.ts";
import { drawFrom, picture, type Viewport } from "../render/top_down/canvas.ts";
import { viewOf } from "../render/top_down/options.ts";
import { css, paintLight } from "../render/top_down/paint_actors.ts";
import { paintMap } from "../render/top_down/paint_map.ts";
import { htmlBundle } from "./display.ts";
import { html } from "./html.ts";
import { heading, note } from "./layout.ts";
import { player } from "./player.ts";
import { counted } from "./text.ts";

const MOST_FRAMES = 80, SCREEN = [400, 300] as const, FOLLOW_SCALE = 4;

function stateAt(track: Track, step: number): RecordedState | undefined {
  return step < (track.gone_step ?? Infinity) ? track.states[step - track.first_step] : undefined;
}

/** The picture follows a lone agent, and otherwise holds all that the agents drive through. */
function viewsOf({ tracks }: Recording): (step: number) => Viewport {
  const agents = tracks.filter((track) => track.agent !== null), shown = agents.length > 0 ? agents : tracks;
  const places = shown.flatMap((track) => track.states.flatMap(([x, y]) => [x, y]));
  const whole = viewOf(boundsOfPoints(places.length > 0 ? places : [0, 0], 10), { screenSize: SCREEN });
  if (agents.length !== 1) return () => whole;
  return (step) => {
    const [x, y] = stateAt(agents[0], step) ?? agents[0].states.at(-1)!;
    return { ...whole, centre: [x, y], scale: FOLLOW_SCALE };
  };
}

function frameOf(recording: Recording, map: RoadMap, view: Viewport, step: number): NdArray {
  return picture(view, (context) => {
    paintMap(context, view, map);
    for (const light of recording.lights) paintLight(context, view, { ...light, state: light.states[step] });
    for (const track of recording.tracks) {
      const state = stateAt(track, step);
      if (!state) continue;
      const [length, width] = track.size.map((side) => Math.max(side, 3 / view.scale));
      drawFrom(context, view, state[0], state[1], state[2]);
      context.fillStyle = css(track.colour);
      context.fillRect(-length / 2, -width / 2, length, width);
    }
  });
}

function recordingText({ env, seed, steps, step_seconds, tracks }: Recording): string {
  const length = `${counted(steps, "step")} (${(steps * step_seconds).toFixed(1)} s)`;
  return `Recording of ${env}, scenario ${seed}: ${length}, ${counted(tracks.length, "actor")}`;
}

registerView(Recording, {
  text: recordingText,
  bundle(recording) {
    const { steps, step_seconds } = recording, every = Math.max(2, Math.ceil(steps / MOST_FRAMES));
    const map = recording.map ? generateMap(recording.map) : RoadMap.EMPTY, viewAt = viewsOf(recording);
    const shown = Array.from({ length: Math.ceil(steps / every) + 1 }, (_, i) => Math.min(steps, i * every));
    const frames = Array.from(withProgress(shown, "Drawing"), (step) => frameOf(recording, map, viewAt(step), step));
    const labels = shown.map((step) => `step ${step} of ${steps}`);
    const film = player(frames, { labels, duration: 500 * every * step_seconds, maxBytes: 500_000 });
    const bare = recording.map || recording.lane_count === 0 ? null : note("Its map is not part of the recording.");
    return htmlBundle(html`${heading(recordingText(recording))}${film.toHtml()}${bare}`);
  },
});
