export { BOTTLENECK_DEFAULT_CONFIG, type BottleneckConfig, MultiAgentBottleneckEnv } from "./bottleneck_env.ts";
export { MULTI_AGENT_DEFAULT_CONFIG, type MultiAgentConfig, type RoadIndex } from "./config.ts";
export { MultiAgentIntersectionEnv } from "./intersection_env.ts";
export { type AgentFlags, MultiAgentMetaDrive, type MultiAgentStep } from "./multi_agent_env.ts";
export { MultiAgentParkingLotEnv, PARKING_LOT_DEFAULT_CONFIG, type ParkingLotConfig } from "./parking_lot_env.ts";
export { MultiAgentRoundaboutEnv } from "./roundabout_env.ts";
export type { SpawnSlot } from "./slots.ts";
export { MultiAgentTollgateEnv, TOLLGATE_DEFAULT_CONFIG, type TollgateConfig } from "./tollgate_env.ts";
