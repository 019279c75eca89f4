/** The markup of a 3D view: a still picture, and a sandboxed frame that takes its place where scripts and WebGL run. */
import { Html, html, script, scriptData } from "../html.ts";
import type { Film } from "./film.ts";
import { program } from "./program.ts";
import { pack } from "./wire.ts";

const PAGE = `<!DOCTYPE html><meta charset='utf-8'><style>
body { margin: 0; overflow: hidden; font: 13px system-ui, sans-serif; color: #fff }
canvas { display: block; width: 100vw; height: 100vh; cursor: grab }
footer { position: fixed; inset: auto 0 0; display: flex; gap: 10px; align-items: center; padding: 6px 10px; background: #14181ea8 }
button, select { font: inherit; padding: 2px 8px } button { width: 60px } input { flex: 1; min-width: 40px }
#step { min-width: 64px } small { position: fixed; top: 6px; right: 10px; text-shadow: 0 0 3px #000; pointer-events: none }
</style><canvas id='view'></canvas><footer id='bar'><button id='play'>Play</button>
<input id='time' type='range' value='0' aria-label='Step'><span id='step'></span>
<select id='mode' aria-label='Camera'><option value='follow'>Follow<option value='free'>Free<option value='chase'>Chase</select>
</footer><small>Drag to turn, right-drag to move, scroll to zoom</small>`;

// A browser allows only a few WebGL canvases, so a view starts when it is first scrolled to.
const START_VIEWS = `document.querySelectorAll(".roadbook-view:not([data-started])").forEach((view) => {
  const page = view.querySelector('script[type="application/json"]'), still = view.querySelector("img");
  if (!page) return;
  view.dataset.started = "yes";
  const frame = document.createElement("iframe"), watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    view.style.position = "relative";
    view.append(frame);
  });
  frame.setAttribute("sandbox", "allow-scripts");
  frame.title = still.alt;
  frame.srcdoc = JSON.parse(page.textContent);
  frame.style.cssText = "position:absolute;inset:0;width:100%;height:100%;border:0;opacity:0;pointer-events:none";
  addEventListener("message", ({ source }) => {
    if (source && source === frame.contentWindow) Object.assign(frame.style, { opacity: 1, pointerEvents: "auto" });
  });
  watcher.observe(view);
})`.replace(/\n\s*/g, " ");

/** A film over `still`, an `<img>` of this width. */
export function filmHtml(film: Film, still: Html, width: number): Html {
  const page = `${PAGE}${program("./page/film_page.ts", pack(film))}`;
  const start = new Html(`<div class="roadbook-view" style="max-width:${width}px;line-height:0">`);
  return html`${start}${still}${scriptData(page)}${script(START_VIEWS)}${new Html("</div>")}`;
}
