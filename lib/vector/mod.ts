export {
  type Batched,
  EnvError,
  type VectorActions,
  type VectorInfo,
  type VectorOptions,
  type VectorReset,
  type VectorResetOptions,
  type VectorStep,
} from "./results.ts";
export type { AutoReset } from "./shard.ts";
export { VectorEnv } from "./vector_env.ts";
