"""Steps the Python package. Usage: time_python.py single CONFIG SECONDS, or time_python.py vector CONFIG ENVS WORKERS

The first prints one plain env's steps a second, with resets left out as in time_peer.py. The second is time_vector.ts.
"""

import json
import os
import sys
from time import perf_counter

import numpy as np

import roadbook

FULL_THROTTLE = np.float32([0, 1])


def rate(env, seconds):
    steps = spent = 0
    end = perf_counter() + seconds
    while (start := perf_counter()) < end:
        over = any(env.step(FULL_THROTTLE)[2:4])
        steps, spent = steps + 1, spent + perf_counter() - start
        if over:
            env.reset()
    return steps / spent


def single(config, seconds):
    env = roadbook.MetaDriveEnv(config)
    env.reset(seed=0)
    rate(env, seconds)
    print(rate(env, seconds))
    env.close()


def vector(config, count, workers):
    envs = roadbook.VectorEnv(config=config, num_envs=count, workers=workers)
    actions = np.tile(FULL_THROTTLE, (count, 1))
    envs.reset(seed=0)
    while True:
        envs.step(actions)
        os.write(1, b".")


{"single": single, "vector": vector}[sys.argv[1]](*map(json.loads, sys.argv[2:]))
