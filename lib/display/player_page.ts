/**
 * The player's code for the page. These functions are sent as text, so each may use only its arguments and the
 * page's own globals.
 */

/**
 * Reads a GIF as `encodeGif` writes them, and returns a function that gives any frame as RGBA.
 * A browser plays a GIF but cannot seek in one, and this way the page needs only one copy of the frames.
 */
export function openGif(bytes: Uint8Array): { delays: number[]; frame(index: number): Uint8ClampedArray } {
  const word = (at: number): number => bytes[at] | bytes[at + 1] << 8;
  const size = word(6) * word(8), frames: { start: number; clear: number }[] = [], delays: number[] = [];
  let clear = -1;
  for (let at = 13 + 3 * (2 << (bytes[10] & 7)); bytes[at] !== 0x3b; at++) {
    if (bytes[at] === 0x2c) frames.push({ start: at + 10, clear });
    else if (bytes[at + 1] === 0xf9) {
      clear = bytes[at + 3] & 1 ? bytes[at + 6] : -1;
      delays.push(10 * word(at + 4));
    }
    for (at += bytes[at] === 0x2c ? 11 : 2; bytes[at] > 0;) at += bytes[at] + 1;
  }

  /** Undoes LZW. Each code stands for a stretch of what has been written already. */
  const unpack = (start: number): Uint8Array => {
    const indices = new Uint8Array(size), reset = 1 << bytes[start], starts: number[] = [];
    let at = start + 1, left = 0, bits = 0, held = 0, width = bytes[start] + 1;
    for (let written = 0; written < size;) {
      for (; held < width; held += 8, left--) {
        if (left === 0) left = bytes[at++];
        bits |= bytes[at++] << held;
      }
      const code = bits & (1 << width) - 1;
      bits >>= width;
      held -= width;
      if (code === reset) {
        starts.length = 0;
        width = bytes[start] + 1;
        continue;
      }
      starts.push(written);
      if (code < reset) indices[written++] = code;
      else for (let i = starts[code - reset - 2]; i <= starts[code - reset - 1]; i++) indices[written++] = indices[i];
      if (reset + 1 + starts.length === 1 << width && width < 12) width++;
    }
    return indices;
  };

  // A frame builds on the one before. Keeping every 16th bounds the work of a jump back.
  const kept: Uint8Array[] = [], rgba = new Uint8ClampedArray(4 * size).fill(255);
  let shown: Uint8Array = new Uint8Array(size), current = -1;
  const frame = (index: number): Uint8ClampedArray => {
    const nearest = Math.min(index >> 4, kept.length - 1);
    if (index < current || 16 * nearest > current) [shown, current] = [kept[nearest].slice(), 16 * nearest];
    while (current < index) {
      const { start, clear } = frames[++current], indices = unpack(start);
      for (let i = 0; i < size; i++) if (indices[i] !== clear) shown[i] = indices[i];
      if (current % 16 === 0) kept[current >> 4] ??= shown.slice();
    }
    for (let i = 0; i < size; i++) for (let c = 0; c < 3; c++) rgba[4 * i + c] = bytes[13 + 3 * shown[i] + c];
    return rgba;
  };
  return { delays, frame };
}

/** Puts a canvas and controls in place of the GIF of each player that is waiting. */
export const START_PLAYERS: string =
  `document.querySelectorAll(".roadbook-player:not([data-started])").forEach((box) => {
  const image = box.querySelector("img"), json = box.querySelector('script[type="application/json"]');
  if (!json) return;
  box.dataset.started = "yes";
  const { width, height, labels } = JSON.parse(json.textContent);
  const gif = (${openGif})(Uint8Array.from(atob(image.src.split(",")[1]), (letter) => letter.charCodeAt(0)));
  const make = (tag, style, properties) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.style.cssText = style;
    return element;
  };
  const canvas = make("canvas", image.style.cssText + "display:block", { width, height });
  const button = make("button", "width:5em;cursor:pointer"), label = make("div", "font-size:90%;color:#808080");
  const bar = make("input", "flex:1", { type: "range", max: labels.length - 1, value: 0, ariaLabel: "Frame" });
  const row = make("div", "display:flex;gap:8px;margin:4px 0;max-width:" + Math.max(parseInt(image.style.width) || width, 260) + "px");
  row.append(button, bar);
  image.replaceWith(canvas, row, label);
  let timer = null;
  const draw = () => {
    canvas.getContext("2d").putImageData(new ImageData(gif.frame(+bar.value), width, height), 0, 0);
    label.textContent = labels[bar.value];
  };
  const play = (on) => {
    clearTimeout(timer);
    button.textContent = on ? "Pause" : "Play";
    timer = on ? setTimeout(() => {
      bar.value = (+bar.value + 1) % labels.length;
      play(box.isConnected);
      draw();
    }, gif.delays[bar.value]) : null;
  };
  button.onclick = () => play(timer === null);
  bar.oninput = () => {
    play(false);
    draw();
  };
  draw();
  play(true);
});`.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "").replace(/\n\s*/g, " ");
