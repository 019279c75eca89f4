/// <reference lib="dom" />
/** The keyboard, the game pad and the wheel. */
import { KEYS, type Reply } from "../protocol.ts";

/** The keys that drive go by their place, so that they are under the same fingers on any layout. */
const DRIVING: Record<string, number> = {
  KeyW: KEYS.throttle,
  KeyA: KEYS.left,
  KeyS: KEYS.brake,
  KeyD: KEYS.right,
  ArrowUp: KEYS.throttle,
  ArrowLeft: KEYS.left,
  ArrowDown: KEYS.brake,
  ArrowRight: KEYS.right,
};

/** The buttons that are the triggers, in the standard mapping of a pad. */
const TRIGGERS = [6, 7];

/** Sends the keys that drive as they change, and runs `actions`, by the letter that each has, for the others. */
export function watchKeys(send: (reply: Reply) => void, actions: Record<string, () => void>): void {
  const down = new Set<string>();
  const update = (): void => send({ keys: [...down].reduce((bits, code) => bits | DRIVING[code], 0) });
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase(), drives = Object.hasOwn(DRIVING, event.code);
    if (!drives && !Object.hasOwn(actions, key)) return;
    event.preventDefault();
    if (!drives) return event.repeat && !"+=-".includes(key) ? undefined : actions[key]();
    down.add(event.code);
    update();
  });
  addEventListener("keyup", ({ code }) => down.delete(code) && update());
  // A key that is let go in another window sends nothing here.
  addEventListener("blur", () => {
    down.clear();
    update();
  });
}

/**
 * The first pad's four axes and two triggers, or null. Wheels differ in their axes, so `&axes=0,2,5` in the page's
 * address names those of the wheel, the throttle and the brake.
 */
export function readPad(): number[] | null {
  const pad = document.hidden ? null : navigator.getGamepads?.().find(Boolean);
  if (!pad) return null;
  const [wheel = 0, throttle = 2, brake = 3] =
    new URLSearchParams(location.search).get("axes")?.split(",").map(Number) ?? [];
  const axes = [wheel, 1, throttle, brake].map((axis) => pad.axes[axis] ?? 0);
  return [...axes, ...TRIGGERS.map((button) => pad.buttons[button]?.value ?? 0)];
}
