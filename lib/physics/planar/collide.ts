import { boxGap } from "../../geometry/box.ts";
import { clamp } from "../../geometry/vector.ts";
import { Body } from "../body.ts";
import { TOUCH_GAP } from "../solver.ts";

/** The coefficient of friction between two bodies. */
export const BODY_FRICTION = 0.25;

/** Where two boxes press on each other. The normal points from the first to the second. */
interface Contact {
  x: number;
  y: number;
  normalX: number;
  normalY: number;
  depth: number;
}

function extent({ cos, sin, halfLength, halfWidth }: Body, x: number, y: number): number {
  return Math.abs(cos * x + sin * y) * halfLength + Math.abs(cos * y - sin * x) * halfWidth;
}

/** The contact across the face that is least overlapped. */
function contactOf(a: Body, b: Body): Contact {
  let depth = Infinity, face = a, normalX = 0, normalY = 0;
  for (const owner of [a, b]) {
    for (const [x, y] of [[owner.cos, owner.sin], [-owner.sin, owner.cos]]) {
      const apart = (b.x - a.x) * x + (b.y - a.y) * y, way = apart < 0 ? -1 : 1;
      const overlap = extent(a, x, y) + extent(b, x, y) - Math.abs(apart);
      if (overlap < depth) [depth, face, normalX, normalY] = [overlap, owner, way * x, way * y];
    }
  }
  // The point is the mean of the other box's corners, held within the face's span and weighted by how deep they are.
  const other = face === a ? b : a, outX = face === a ? normalX : -normalX, outY = face === a ? normalY : -normalY;
  const reach = extent(face, outX, outY), span = extent(face, -outY, outX);
  let along = 0, total = 0;
  for (const [front, left] of [[1, 1], [1, -1], [-1, 1], [-1, -1]]) {
    const dx = other.x - face.x + front * other.halfLength * other.cos - left * other.halfWidth * other.sin;
    const dy = other.y - face.y + front * other.halfLength * other.sin + left * other.halfWidth * other.cos;
    const weight = Math.max(0, reach + TOUCH_GAP - dx * outX - dy * outY);
    along += weight * clamp(dy * outX - dx * outY, -span, span);
    total += weight;
  }
  along /= total;
  return { x: face.x + reach * outX - along * outY, y: face.y + reach * outY + along * outX, normalX, normalY, depth };
}

const lightness = (body: Body): number => body.fixed ? 0 : 1 / body.mass;

/** The inverse of a box's moment of inertia. */
const nimbleness = (body: Body): number => 3 * lightness(body) / (body.radius * body.radius);

/** Gives the impulse, within bounds, that stops the bodies' relative motion along (x, y) at the contact. Returns it. */
function resist(a: Body, b: Body, contact: Contact, x: number, y: number, least: number, most: number): number {
  const armA = (contact.x - a.x) * y - (contact.y - a.y) * x, armB = (contact.x - b.x) * y - (contact.y - b.y) * x;
  const parting = (b.vx - a.vx) * x + (b.vy - a.vy) * y + b.yawRate * armB - a.yawRate * armA;
  const give = lightness(a) + lightness(b) + nimbleness(a) * armA * armA + nimbleness(b) * armB * armB;
  const impulse = clamp(-parting / give, least, most);
  for (const [body, arm, share] of [[a, armA, -impulse], [b, armB, impulse]] as const) {
    body.vx += share * x * lightness(body);
    body.vy += share * y * lightness(body);
    body.yawRate += share * arm * nimbleness(body);
  }
  return impulse;
}

/** Parts two bodies that overlap, with no bounce. Returns whether they did overlap. */
export function collide(a: Body, b: Body): boolean {
  const gap = boxGap(a, b);
  if (gap < TOUCH_GAP) Body.touch(a, b);
  if (gap >= 0) return false;
  const contact = contactOf(a, b), { normalX, normalY } = contact;
  const grip = BODY_FRICTION * resist(a, b, contact, normalX, normalY, 0, Infinity);
  resist(a, b, contact, -normalY, normalX, -grip, grip);
  const shift = contact.depth / (lightness(a) + lightness(b));
  a.x -= normalX * shift * lightness(a);
  a.y -= normalY * shift * lightness(a);
  b.x += normalX * shift * lightness(b);
  b.y += normalY * shift * lightness(b);
  return gap < -1e-3;
}
