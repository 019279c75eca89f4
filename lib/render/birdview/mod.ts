export { type BirdviewOptions, renderBirdview } from "./birdview.ts";
