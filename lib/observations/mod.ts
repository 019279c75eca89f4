export { BaseObservation } from "./base_observation.ts";
export { ImageObservation } from "./image_observation.ts";
export { ImageStateObservation } from "./image_state_observation.ts";
export { LidarStateObservation } from "./lidar_state_observation.ts";
export { type StateLayout, StateObservation } from "./state_observation.ts";
export { StateVector } from "./state_vector.ts";
export { ChannelStack, TopDownMultiChannel } from "./top_down/top_down_multi_channel.ts";
export { TopDownObservation, type TopDownOptions } from "./top_down/top_down_observation.ts";
export { TollGateObservation } from "./toll_gate_observation.ts";
