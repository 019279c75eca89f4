import { type Config, ConfigMethods } from "../core/config.ts";
import { resolveClass } from "../engine/classes.ts";
import type { AgentOverrides, BaseConfig } from "../engine/config.ts";
import { overrideVehicle, vehicleSpecOf } from "../engine/config_rules.ts";
import { BasePolicy } from "../engine/policy.ts";
import { BaseObservation } from "../observations/base_observation.ts";
import { ManualControlPolicy } from "../policies/manual_control.ts";
import type { Role } from "./seat.ts";

function plain(group: object | undefined): Record<string, unknown> {
  return group instanceof ConfigMethods ? group.getDict() : { ...group };
}

/**
 * The role of the agent `id`, or with null, of any agent that has no entry in `agent_configs`.
 * `given` is what the user passed: a key that they set in `vehicle_config` wins over a default in `agent_configs`.
 */
export function roleOf(config: Config<BaseConfig>, given: Partial<BaseConfig>, id: string | null): Role {
  const entry = id === null ? {} : plain(config.agent_configs[id]), own = plain(given.agent_configs?.[id ?? ""]);
  for (const [key, value] of Object.entries(given.vehicle_config ?? {})) {
    const wins = value !== undefined && value !== null && own[key] === undefined;
    if (wins && !(given instanceof ConfigMethods)) delete entry[key];
  }
  const { agent_policy, agent_observation, ...vehicle } = entry as AgentOverrides, prefix = `agent_configs.${id}`;
  const key = (name: string, value: unknown): string => value === undefined ? name : `${prefix}.${name}`;
  const Chosen = resolveClass(agent_policy ?? config.agent_policy, BasePolicy, key("agent_policy", agent_policy));
  const Policy = config.manual_control ? ManualControlPolicy : Chosen;
  const observation = agent_observation ?? config.agent_observation;
  return {
    spec: vehicleSpecOf(overrideVehicle(config.vehicle_config, vehicle, prefix)),
    Policy,
    Observation: observation === null
      ? null
      : resolveClass(observation, BaseObservation, key("agent_observation", agent_observation)),
    actionSpace: Policy.getInputSpace(config),
    observationSpace: null,
    spare: [],
  };
}
