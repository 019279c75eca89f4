/** The live view's page, in one piece. */
import { program } from "../viewer/program.ts";

const STYLE = `
[hidden] { display: none !important }
body { margin: 0; height: 100vh; display: grid; place-items: center; overflow: hidden; background: #111418; color: #fff;
  font: 14px system-ui, sans-serif; user-select: none }
main { position: relative; overflow: hidden; container-type: size }
#view { display: block; width: 100%; height: 100% }
.at { position: absolute; pointer-events: none }
.card { background: #14181ec4; border-radius: 8px; padding: 8px 12px }
#corner { top: 12px; left: 12px; display: grid; gap: 6px; justify-items: start; max-width: 38% }
#logo { font-weight: 700; letter-spacing: .08em }
#text { white-space: pre-wrap; overflow-wrap: anywhere }
#status { top: 12px; right: 12px; font-variant-numeric: tabular-nums }
#top { top: 12px; left: 50%; translate: -50%; display: grid; gap: 6px; justify-items: center }
#compass { width: 44px; height: 44px; padding: 6px; border-radius: 50%; fill: #46dcff }
#turn { font-size: 20px; font-weight: 600; color: #46dcff }
#badges { display: grid; gap: 6px; justify-items: center }
#alarm { background: #c62f24; font-weight: 600 }
#panels { inset: 25% 12px 12px; display: flex; flex-flow: column-reverse wrap; gap: 8px; align-content: start; align-items: start }
figure { margin: 0; min-width: 0; text-align: center; font-size: 12px }
figure canvas { display: block; height: 17cqh; max-width: 30cqw; margin: 0 auto 4px; object-fit: contain; image-rendering: pixelated }
#dashboard { right: 12px; bottom: 12px; width: 200px; display: grid; grid-template-columns: auto 1fr; gap: 4px 10px;
  align-items: center; font-size: 12px }
#dashboard p { grid-column: span 2; margin: 0; text-align: center }
#speed { font-size: 40px; font-weight: 600; font-variant-numeric: tabular-nums }
#dashboard div { height: 8px; border-radius: 4px; background: #ffffff30; overflow: hidden }
#dashboard i { display: block; height: 100%; background: #46dcff }
#dashboard #throttle { background: #4cd98a } #dashboard #brake { background: #ff5a4a }
#help, #notice { top: 50%; left: 50%; translate: -50% -50%; font-size: 15px }
#help td { padding: 3px 8px; white-space: nowrap } #help td:first-child { font-weight: 600; text-align: right }`;

const KEYS = [
  ["W A S D, arrows", "Drive", "manual"],
  ["T", "Autopilot on or off", "manual"],
  ["B", "Bird's-eye view: drag to move, scroll or + and − to zoom"],
  ["Q", "Chase view; again for the next agent"],
  ["P", "Pause"],
  ["F", "Full speed or real time"],
  ["R", "End this episode"],
  ["C", "Save a picture"],
  ["H", "This help"],
  ["Esc", "Quit"],
].map(([key, effect, kind = ""]) => `<tr class="${kind}"><td>${key}<td>${effect}`).join("");

const BARS = [["Steering", "steering"], ["Throttle", "throttle"], ["Brake", "brake"], ["Route", "route"]]
  .map(([label, id]) => `<span>${label}</span><div><i id="${id}"></i></div>`).join("");

/** The page. All that differs from env to env reaches it later, as data. */
export function livePage(): string {
  return `<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Roadbook</title><link rel="icon" href="data:,">
<style>${STYLE}</style><main id="main" hidden><canvas id="view"></canvas>
<div id="corner" class="at"><div id="logo" class="card">ROADBOOK</div><div id="text" class="card"></div></div>
<div id="status" class="at card"><span id="episode"></span><span id="fps"></span></div>
<div id="top" class="at"><svg id="compass" class="card" viewBox="-10 -10 20 20"><path d="M0-9 6 7 0 3-6 7z"/></svg>
<div id="turn" class="card"></div><div id="badges"></div><div id="alarm" class="card"></div></div>
<div id="panels" class="at"></div>
<div id="dashboard" class="at card"><p><span id="speed"></span> km/h</p>${BARS}</div>
<table id="help" class="at card" hidden>${KEYS}</table></main>
<div id="notice" class="at card">Starting…</div><noscript>The live view needs JavaScript.</noscript>
${program("../live/page/live_page.ts")}</html>`;
}
