"""Trains PPO with Stable-Baselines3, and saves the model. With `from metadrive import`, it trains in MetaDrive."""

import argparse
import time

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.monitor import Monitor
from stable_baselines3.common.vec_env import SubprocVecEnv

from roadbook import MetaDriveEnv


def make_env() -> Monitor[object, object]:
    return Monitor(MetaDriveEnv({"num_scenarios": 100, "horizon": 1000, "log_level": 50}))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--envs", type=int, default=2)
    parser.add_argument("--out", default="ppo_driver.zip")
    args = parser.parse_args()

    torch.set_num_threads(1)  # The network is small, and the envs need the other cores.
    envs = SubprocVecEnv([make_env] * args.envs)
    model = PPO("MlpPolicy", envs, n_steps=1000, batch_size=250, n_epochs=5, seed=0, device="cpu", verbose=1)
    start = time.perf_counter()
    model.learn(args.steps)
    print(f"Trained for {model.num_timesteps} steps in {time.perf_counter() - start:.1f} s")
    model.save(args.out)
    envs.close()
