export { type BottleneckConfig, MultiAgentBottleneckEnv } from "./bottleneck_env.ts";
export type { MultiAgentConfig, RoadIndex } from "./config.ts";
export { MultiAgentIntersectionEnv } from "./intersection_env.ts";
export { type AgentFlags, type ByAgent, MultiAgentMetaDrive, type MultiAgentStep } from "./multi_agent_env.ts";
export { MultiAgentParkingLotEnv, type ParkingLotConfig } from "./parking_lot_env.ts";
export { MultiAgentRoundaboutEnv } from "./roundabout_env.ts";
export type { SpawnSlot } from "./slots.ts";
export { MultiAgentTollgateEnv, type TollgateConfig } from "./tollgate_env.ts";
