/// <reference lib="dom" />
/** The read-outs over the picture. Whatever comes from the env is set as text. */
import { part } from "../../viewer/page/screen.ts";
import type { Frame, Panel, Settings } from "../protocol.ts";

/** The side of a panel of beams, in pixels. */
const SCOPE = 240;

/** Sets an element's text, and hides it if there is none. */
export function say(id: string, text: string | null | undefined | false): void {
  Object.assign(part(id), { textContent: text || "", hidden: !text });
}

function fill(id: string, from: number, to: number): void {
  const [left, right] = [from, to].map((share) => 100 * Math.min(1, Math.max(0, share))).sort((a, b) => a - b);
  Object.assign(part(id).style, { marginLeft: `${left}%`, width: `${right - left}%` });
}

function paint(canvas: HTMLCanvasElement, panel: Panel): void {
  const context = canvas.getContext("2d")!;
  if ("pixels" in panel) {
    const { width, height, pixels } = panel, image = new ImageData(width, height);
    const channels = pixels.length / (width * height);
    image.data.fill(255);
    for (let from = 0, to = 0; from < pixels.length; from += channels, to += 4) {
      for (let i = 0; i < 3; i++) image.data[to + i] = pixels[from + i];
    }
    Object.assign(canvas, { width, height });
    return context.putImageData(image, 0, 0);
  }
  const middle = SCOPE / 2;
  canvas.width = canvas.height = SCOPE;
  canvas.style.imageRendering = "auto";
  panel.beams.forEach((share, beam) => {
    const angle = panel.first + 2 * Math.PI * beam / panel.beams.length; // Ahead is up.
    context.strokeStyle = share < 1 ? "#ff5a4a" : "#96c8ff70";
    context.beginPath();
    context.moveTo(middle, middle);
    context.lineTo(middle * (1 - share * Math.sin(angle)), middle * (1 - share * Math.cos(angle)));
    context.stroke();
  });
}

function showPanels(panels: readonly Panel[]): void {
  const row = part("panels");
  if (row.children.length !== panels.length) {
    row.replaceChildren(...panels.map(({ name }) => {
      const figure = Object.assign(document.createElement("figure"), { className: "card" });
      figure.append(document.createElement("canvas"), name);
      return figure;
    }));
  }
  row.querySelectorAll("canvas").forEach((canvas, i) => paint(canvas, panels[i]));
}

/** Lays the page out for an env. */
export function arrange({ size: [width, height], logo, mouse, controller }: Settings): void {
  // In a smaller window it shrinks and keeps its shape, so that it frames what the main camera does.
  const fitted = `min(${width}px, 100vw, ${100 * width / height}vh)`;
  Object.assign(part("main").style, {
    width: fitted,
    aspectRatio: `${width} / ${height}`,
    cursor: mouse ? "" : "none",
  });
  part("logo").hidden = !logo;
  for (const row of document.querySelectorAll<HTMLElement>(".manual")) row.hidden = controller === null;
}

/** Shows a step's read-outs. `hints` are the page's own badges. */
export function report(settings: Settings, { gauges, panels, badges, text, seed, step }: Frame, hints: string[]): void {
  const shown = settings.interface ? gauges : null, bearing = shown?.bearing ?? null;
  say("text", text);
  say(
    "episode",
    settings.interface && `${gauges?.id ? `${gauges.id} · ` : ""}scenario ${seed} · step ${step} · H for help`,
  );
  part("status").hidden = !settings.interface && !settings.fps;
  say("alarm", shown?.alarm);
  say("turn", shown?.turn && (shown.turn === "left" ? "← Left" : "Right →"));
  const card = (textContent: string) =>
    Object.assign(document.createElement("div"), { className: "card", textContent });
  part("badges").replaceChildren(...settings.interface ? [...badges, ...hints].map(card) : []);
  part("compass").toggleAttribute("hidden", !settings.compass || bearing === null);
  part("compass").style.rotate = `${-(bearing ?? 0)}rad`;
  part("dashboard").hidden = !settings.dashboard || !shown;
  showPanels(panels);
  if (!shown) return;
  part("speed").textContent = shown.speedKmH.toFixed(0);
  const wheel = 0.5 - shown.steering / 2;
  fill("steering", Math.min(0.49, wheel), Math.max(0.51, wheel));
  fill("throttle", 0, shown.throttle);
  fill("brake", 0, -shown.throttle);
  fill("route", 0, shown.completion ?? 0);
}
