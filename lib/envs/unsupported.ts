import { ConfigError } from "../core/errors.ts";

/** The keys whose features are still to be built. */
const NOT_YET = [
  // The live view
  "use_render",
  "manual_control",
  "controller",
  "force_render_fps",
  "interface_panel",
  "show_logo",
  "show_mouse",
  "show_interface_navi_mark",
  "vehicle_config.show_navigation_arrow",
];

/** Refuses a config that sets one of those keys away from its default. */
export function refuseUnsupported(config: object, defaults: object): void {
  for (const path of NOT_YET) {
    const [value, usual] = [config, defaults].map((root) =>
      path.split(".").reduce<object>((group, key) => Reflect.get(group, key), root)
    );
    if (String(value) !== String(usual)) throw new ConfigError(`Cannot set "${path}": it is not supported yet.`);
  }
}
