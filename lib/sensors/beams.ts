import { LruCache } from "../core/lru.ts";
import type { Random } from "../core/random.ts";
import { TAU } from "../geometry/angles.ts";
import type { OrientedBox } from "../geometry/box.ts";
import type { Pose } from "../geometry/vector.ts";

/** A beam this near to a corner, in beams, is tested too, so that rounding never lets one slip through a box. */
const GRAZE = 1e-9;

/** With up to this many beams, most small boxes lie between them, and it pays to find that out first. */
const SPARSE = 24;

/** The most that `bearing`'s polynomial for the arctangent is out by, in radians. */
const ROUGH = 2e-5;

/** The angle of (x, y) in beams. It is rough, and several times faster, where that cannot carry it past a beam. */
function bearing(y: number, x: number, perRadian: number): number {
  const across = Math.abs(y), along = Math.abs(x), steep = across > along;
  const t = steep ? along / across : across / along, tt = t * t;
  const octant = t * (0.999866 + tt * (-0.3302995 + tt * (0.180141 + tt * (-0.085133 + tt * 0.0208351))));
  const quadrant = steep ? Math.PI / 2 - octant : octant, half = x < 0 ? Math.PI - quadrant : quadrant;
  const beams = (y < 0 ? -half : half) * perRadian;
  return Math.abs(beams - Math.floor(beams + 0.5)) > ROUGH * perRadian ? beams : Math.atan2(y, x) * perRadian;
}

const fans = new LruCache<number, Float64Array>(1 << 20, (table) => table.length);

/**
 * Beams spread evenly over a full turn, anticlockwise, from one pose. Each obstacle is tested only against the beams
 * that it spans. Readings are shares of the range, written straight into the caller's array.
 */
export class Beams {
  #out: Float32Array = new Float32Array(0);
  #offset = 0;
  #count = 0;
  /** The cosine and sine of each beam's angle from the first. */
  #fan: Float64Array = new Float64Array(0);
  #perRange = NaN;
  #x = NaN;
  #y = NaN;
  #cos = NaN;
  #sin = NaN;

  /** Starts a scan in which every beam reads 1. The first points along `from`, or with `fromLeft`, to its left. */
  begin(from: Pose, fromLeft: boolean, count: number, range: number, out: Float32Array, offset: number): void {
    if (count !== this.#count) {
      this.#fan = fans.getOrMake(
        count,
        () => Float64Array.from({ length: 2 * count }, (_, i) => (i % 2 ? Math.sin : Math.cos)((i >> 1) * TAU / count)),
      );
    }
    this.#out = out.fill(1, offset, offset + count);
    this.#offset = offset;
    this.#count = count;
    this.#perRange = 1 / range;
    this.#x = from.x;
    this.#y = from.y;
    this.#cos = fromLeft ? -from.sin : from.cos;
    this.#sin = fromLeft ? from.cos : from.sin;
  }

  /** False if no beam comes near enough to a small box to be shortened by it. It is much cheaper than `hitBox`. */
  mayHit({ x, y, halfLength, halfWidth }: OrientedBox): boolean {
    const count = this.#count, fan = this.#fan, radius = halfLength + halfWidth;
    if (count > SPARSE) return true;
    const dx = x - this.#x, dy = y - this.#y;
    const ahead = dx * this.#cos + dy * this.#sin, left = dy * this.#cos - dx * this.#sin;
    for (let beam = 0; beam < count; beam++) {
      const cos = fan[2 * beam], sin = fan[2 * beam + 1];
      if (Math.abs(left * cos - ahead * sin) > radius) continue;
      const along = ahead * cos + left * sin;
      if (along > -radius && (along - radius) * this.#perRange < this.#out[this.#offset + beam]) return true;
    }
    return false;
  }

  /** Shortens the beams that meet a box. One that holds the beams' start is not seen. */
  hitBox(box: OrientedBox): void {
    // The box's frame, flipped so that the beams start in its first quadrant. Only the faces at +x and +y are then met.
    const dx = this.#x - box.x, dy = this.#y - box.y, { halfLength, halfWidth } = box;
    const rawX = dx * box.cos + dy * box.sin, rawY = dy * box.cos - dx * box.sin;
    const flipX = rawX < 0 ? -1 : 1, flipY = rawY < 0 ? -1 : 1, x = rawX * flipX, y = rawY * flipY;
    const gapX = x - halfLength, gapY = y - halfWidth, beyondX = gapX > 0, beyondY = gapY > 0;
    const nearX = beyondX ? gapX : 0, nearY = beyondY ? gapY : 0, perRange = this.#perRange;
    if (!(beyondX || beyondY) || (nearX * nearX + nearY * nearY) * perRange * perRange >= 1) return;

    // The first beam in that frame is (aheadX, aheadY), and the direction to its left is (leftX, leftY).
    const cos = this.#cos * box.cos + this.#sin * box.sin, sin = this.#sin * box.cos - this.#cos * box.sin;
    const aheadX = cos * flipX, aheadY = sin * flipY, leftX = -sin * flipX, leftY = cos * flipY;
    // The two outermost corners, from the beams' start.
    const aX = (beyondY ? -halfLength : halfLength) - x, aY = -gapY;
    const bX = -gapX, bY = (beyondX ? -halfWidth : halfWidth) - y;
    const count = this.#count, perRadian = count / TAU;
    const a = bearing(aX * leftX + aY * leftY, aX * aheadX + aY * aheadY, perRadian);
    const b = bearing(bX * leftX + bY * leftY, bX * aheadX + bY * aheadY, perRadian);
    const from = flipX === flipY ? a : b, to = flipX === flipY ? b : a;
    const last = Math.floor((to < from ? to + count : to) + GRAZE) | 0, fan = this.#fan, out = this.#out;
    for (let n = Math.ceil(from - GRAZE) | 0; n <= last; n++) {
      const beam = n < 0 ? n + count : n >= count ? n - count : n, along = fan[2 * beam], aside = fan[2 * beam + 1];
      const toX = beyondX ? -gapX / (along * aheadX + aside * leftX) : 0;
      const toY = beyondY ? -gapY / (along * aheadY + aside * leftY) : 0;
      const reading = (toX > toY ? toX : toY) * perRange, at = this.#offset + beam;
      if (reading < out[at] && reading > 0) out[at] = reading;
    }
  }

  /** Shortens the beams that meet the disc inside a square box. */
  hitDisc({ x, y, halfWidth: radius }: OrientedBox): void {
    const dx = x - this.#x, dy = y - this.#y, outside = dx * dx + dy * dy - radius * radius;
    if (outside <= 0) return;
    const ahead = dx * this.#cos + dy * this.#sin, left = dy * this.#cos - dx * this.#sin;
    const count = this.#count, perRadian = count / TAU, fan = this.#fan, out = this.#out;
    const middle = Math.atan2(left, ahead) * perRadian, half = Math.atan2(radius, Math.sqrt(outside)) * perRadian;
    for (let n = Math.ceil(middle - half); n <= middle + half; n++) {
      const beam = (n + count) % count, toward = fan[2 * beam] * ahead + fan[2 * beam + 1] * left;
      const reading = (toward - Math.sqrt(Math.max(0, toward * toward - outside))) * this.#perRange;
      if (reading < out[this.#offset + beam]) out[this.#offset + beam] = reading;
    }
  }

  /** Adds normal noise to every beam, and then zeroes each with the chance `dropout`. */
  blur(random: Random, deviation: number, dropout: number): void {
    const out = this.#out, end = this.#offset + this.#count;
    if (deviation > 0) {
      for (let i = this.#offset; i < end; i++) out[i] = Math.min(1, Math.max(0, random.normal(out[i], deviation)));
    }
    if (dropout > 0) { for (let i = this.#offset; i < end; i++) if (random.random() < dropout) out[i] = 0; }
  }
}
