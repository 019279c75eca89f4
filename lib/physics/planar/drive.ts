import { wrapAngle } from "../../geometry/angles.ts";
import { clamp } from "../../geometry/vector.ts";
import type { Body } from "../body.ts";
import { type Chassis, GRAVITY, SIDE_GRIP } from "../chassis.ts";

/** The springs pass a change of acceleration on to the wheels' loads over about this many seconds. */
const LOAD_LAG = 0.1;

/** MetaDrive's cars feel half of the roll that their tyres would cause. */
const ROLL_SHARE = 0.5;

/**
 * Moves a car on a plane by Bullet's rules for a ray-cast vehicle. In each substep it moves, and then each wheel gives
 * an impulse: sideways against its slip, and forwards from the engine or the brake. Where the two together pass what
 * the wheel's load allows, both are scaled down. The work is in the car's own frame: x ahead, y to the left.
 */
export function drive(body: Body, chassis: Chassis, dt: number, substeps: number): void {
  const { mass, frontAxle, rearAxle, halfTrack } = chassis.spec;
  const steerSin = Math.sin(body.steerAngle), steerCos = Math.sqrt(1 - steerSin * steerSin);
  const frontLeftGrip = SIDE_GRIP * chassis.massAt(frontAxle, halfTrack, -steerSin, steerCos);
  const frontRightGrip = SIDE_GRIP * chassis.massAt(frontAxle, -halfTrack, -steerSin, steerCos);
  const rearGrip = SIDE_GRIP * chassis.massAt(-rearAxle, 0, 0, 1);
  const push = body.engineForce * dt, brake = body.brake, brakeGrip = mass / 6;

  // The most impulse that a wheel can give: its share of the weight, and what acceleration shifts onto it.
  const traction = chassis.friction * mass * dt;
  const frontLimit = traction * GRAVITY * chassis.frontShare / 2, rearLimit = traction * GRAVITY / 2 - frontLimit;
  const perSurge = traction * chassis.rideHeight / (2 * (frontAxle + rearAxle));
  const perSway = traction * chassis.rideHeight * ROLL_SHARE / (4 * halfTrack);
  const settle = dt / (dt + LOAD_LAG), perMass = 1 / mass, perInertia = 1 / chassis.yawInertia, perTime = 1 / dt;

  let { x, y, cos, sin, vx, vy, yawRate, surge, sway } = body, turned = 0;
  for (let substep = 0; substep < substeps; substep++) {
    x += vx * dt;
    y += vy * dt;
    const turn = yawRate * dt, squared = turn * turn, small = squared < 0.0025;
    const turnCos = small ? 1 - squared * (1 / 2 - squared * (1 / 24 - squared * (1 / 720))) : Math.cos(turn);
    const turnSin = small
      ? turn * (1 - squared * (1 / 6 - squared * (1 / 120 - squared * (1 / 5040))))
      : Math.sin(turn);
    const turnedCos = cos * turnCos - sin * turnSin;
    sin = sin * turnCos + cos * turnSin;
    cos = turnedCos;
    turned += turn;

    const ahead = vx * cos + vy * sin, aside = vy * cos - vx * sin;
    let impulseX = 0, impulseY = 0, twist = 0;
    for (let wheel = 0; wheel < 4; wheel++) {
      const front = wheel < 2, left = (wheel & 1) === 0;
      const wheelX = front ? frontAxle : -rearAxle, wheelY = left ? halfTrack : -halfTrack;
      const rollX = front ? steerCos : 1, rollY = front ? steerSin : 0;
      const speedX = ahead - yawRate * wheelY, speedY = aside + yawRate * wheelX;
      let side = (speedX * rollY - speedY * rollX) * (front ? (left ? frontLeftGrip : frontRightGrip) : rearGrip);
      let forward = push !== 0 ? push : clamp(-(speedX * rollX + speedY * rollY) * brakeGrip, -brake, brake);
      const shifted = (front ? frontLimit - surge * perSurge : rearLimit + surge * perSurge) +
        (left ? -sway : sway) * perSway;
      const limit = shifted > 0 ? shifted : 0, asked = forward * forward / 4 + side * side;
      if (asked > limit * limit) {
        const allowed = limit / Math.sqrt(asked);
        side *= allowed;
        forward *= allowed;
      }
      const givenX = forward * rollX - side * rollY, givenY = forward * rollY + side * rollX;
      impulseX += givenX;
      impulseY += givenY;
      twist += wheelX * givenY - wheelY * givenX;
    }
    const gainX = impulseX * perMass, gainY = impulseY * perMass;
    vx += gainX * cos - gainY * sin;
    vy += gainX * sin + gainY * cos;
    yawRate += twist * perInertia;
    surge += (gainX * perTime - surge) * settle;
    sway += (gainY * perTime - sway) * settle;
  }
  // A braked car slows by a fixed share each substep. Stop it before its numbers turn denormal, which are slow.
  const moving = Math.abs(vx) + Math.abs(vy) + Math.abs(yawRate) > 1e-7 ? 1 : 0;
  const unit = 1.5 - (cos * cos + sin * sin) / 2;
  body.x = x;
  body.y = y;
  body.cos = cos * unit;
  body.sin = sin * unit;
  body.headingTheta = wrapAngle(body.headingTheta + turned);
  body.vx = vx * moving;
  body.vy = vy * moving;
  body.yawRate = yawRate * moving;
  body.surge = surge * moving;
  body.sway = sway * moving;
}

/** Moves a body with no wheels, which only loses speed. */
export function slide(body: Body, dt: number, substeps: number): void {
  const kept = 1 / (1 + body.drag * dt);
  for (let substep = 0; substep < substeps; substep++) {
    body.x += (body.vx *= kept) * dt;
    body.y += (body.vy *= kept) * dt;
    body.face(body.headingTheta + (body.yawRate *= kept) * dt);
  }
}
