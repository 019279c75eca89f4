"""Lets a driver's file drive in the real MetaDrive, and prints how each episode ended, as a line of JSON.

Usage: drive_metadrive.py FIRST_SEED EPISODES [WEIGHTS.npz]. With no file, MetaDrive's own expert drives.
"""

import json
import sys
from collections import Counter
from importlib.resources import files

import numpy as np
from metadrive import MetaDriveEnv

first, episodes = int(sys.argv[1]), int(sys.argv[2])
arrays = dict(
    np.load(sys.argv[3] if len(sys.argv) > 3 else files("metadrive") / "examples/ppo_expert/expert_weights.npz")
)


def act(obs):
    values = obs.copy()
    values[[10, 15]] = 1 - values[[10, 15]]
    for layer in ["fc_1", "fc_2", "fc_out"]:
        values = values @ arrays[f"default_policy/{layer}/kernel"] + arrays[f"default_policy/{layer}/bias"]
        values = values if layer == "fc_out" else np.tanh(values)
    return values[:2]


env = MetaDriveEnv(
    {
        "start_seed": first,
        "num_scenarios": episodes,
        "horizon": 1000,
        "vehicle_config": {"lidar": {"num_others": 4}},
        "log_level": 50,
    }
)
endings = Counter()
for seed in range(first, first + episodes):
    obs, info = env.reset(seed=seed)
    over = False
    while not over:
        obs, _, terminated, truncated, info = env.step(act(obs))
        over = terminated or truncated
    endings[next((key for key in ["arrive_dest", "out_of_road", "crash"] if info[key]), "max_step")] += 1
env.close()
print(json.dumps(endings))
