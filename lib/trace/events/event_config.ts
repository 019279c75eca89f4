import { integer, number, optional, positive, type Rule, STRING } from "../../core/rules.ts";
import { VIEW_DEFAULTS, VIEW_RULES, type ViewConfig } from "../camera/view_synthesis.ts";
import { SIZE } from "../settings.ts";

/** An event camera's settings. Sizes are height first. */
export interface EventCameraConfig extends ViewConfig {
  /** A rig file in place of the trace's `params.xml`. */
  rig_path: string | null;
  /** Its calibration in the rig. If the rig has no `event_camera_front`, that name takes the base camera's. */
  name: string;
  /** Its height and width. */
  size: readonly number[];
  /** The recorded camera whose video it is made from. */
  base_camera_name: string;
  /** The most that the video is decoded at. Without `reproject_pixel`, no more is decoded than `size` can show. */
  base_size: readonly number[];
  /** Sub-steps for each pixel of the largest flow since the last capture. */
  lambda_flow: number;
  /** The most sub-steps between two captures. */
  max_sf: number;
  /** The mean rise in log brightness that makes an event. */
  positive_threshold: number;
  /** Its standard deviation from one sub-step to the next. */
  sigma_positive_threshold: number;
  /** The mean fall, below 0. */
  negative_threshold: number;
  /** Its standard deviation. */
  sigma_negative_threshold: number;
  /** Whether events are found in the base camera's picture and then moved to this camera's pixels. */
  reproject_pixel: boolean;
  /** It must be `true`: replaying a Prophesee `.raw` file is not supported. */
  use_synthesizer: boolean;
  /** Only for replay. It changes nothing. */
  original_size: readonly number[];
  /** Only for replay. It changes nothing. */
  subsampling_ratio: number;
  /** Only for Super SloMo. It changes nothing. */
  optical_flow_root: string | null;
  /** Only for Super SloMo. It changes nothing. */
  checkpoint: string | null;
  /** Only for Super SloMo. It changes nothing. */
  use_gpu: boolean;
}

/** The defaults of {@linkcode EventCameraConfig}. */
export const EVENT_DEFAULTS: EventCameraConfig = {
  rig_path: null,
  name: "event_camera_front",
  size: [240, 320],
  base_camera_name: "camera_front",
  base_size: [600, 960],
  lambda_flow: 0.5,
  max_sf: 16,
  positive_threshold: 0.1,
  sigma_positive_threshold: 0.02,
  negative_threshold: -0.1,
  sigma_negative_threshold: 0.02,
  reproject_pixel: false,
  ...VIEW_DEFAULTS,
  use_synthesizer: true,
  original_size: [480, 640],
  subsampling_ratio: 0.5,
  optical_flow_root: null,
  checkpoint: null,
  use_gpu: true,
};

/** What the keys of {@linkcode EventCameraConfig} accept. */
export const EVENT_RULES: Record<string, Rule> = {
  ...VIEW_RULES,
  rig_path: optional(STRING),
  size: SIZE,
  base_size: SIZE,
  lambda_flow: number(0),
  max_sf: integer(1, 1000),
  positive_threshold: positive(),
  sigma_positive_threshold: number(0),
  negative_threshold: { expected: "a number below 0", test: (value) => number().test(value) && (value as number) < 0 },
  sigma_negative_threshold: number(0),
  original_size: SIZE,
  subsampling_ratio: number(0, 1),
  optical_flow_root: optional(STRING),
  checkpoint: optional(STRING),
};
