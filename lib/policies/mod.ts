export { EnvInputPolicy } from "./env_input_policy.ts";
export { ExpertPolicy, loadExpert } from "./expert.ts";
