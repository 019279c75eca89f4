"""Trains PPO with Ray RLlib and several env runners, on this machine or on a cluster."""

import argparse
from collections import Counter

import ray
from ray.rllib.algorithms.ppo import PPOConfig

from roadbook import MetaDriveEnv

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--address", default="local", help='"auto" joins the cluster that this machine is in')
parser.add_argument("--runners", type=int, default=2)
parser.add_argument("--iterations", type=int, default=25)
parser.add_argument("--batch", type=int, default=4000, help="the steps in one iteration")
args = parser.parse_args()

ray.init(address=args.address, include_dashboard=False)
algorithm = (
    PPOConfig()
    .environment(MetaDriveEnv, env_config={"num_scenarios": 100, "horizon": 1000, "log_level": 50})
    .env_runners(num_env_runners=args.runners)
    .training(train_batch_size_per_learner=args.batch, minibatch_size=250, num_epochs=5, lr=3e-4)
    .build_algo()
)
nodes = algorithm.env_runner_group.foreach_env_runner(lambda _: ray.util.get_node_ip_address(), local_env_runner=False)
print(f"Env runners by node: {dict(sorted(Counter(nodes).items()))}")
for _ in range(args.iterations):
    result = algorithm.train()["env_runners"]
    steps, mean = result["num_env_steps_sampled_lifetime"], result.get("episode_return_mean", float("nan"))
    print(f"{steps:.0f} steps, mean return {mean:.1f}")
algorithm.stop()
ray.shutdown()
