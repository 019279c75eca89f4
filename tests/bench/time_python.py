"""Times the Python package, and prints a line of JSON. Usage: time_python.py CONFIG ENVS WORKERS SECONDS

With ENVS at 0 it times one plain env, and leaves resets out, as time_peer.py does. Otherwise it is time_vector.ts.
"""

import json
import sys
from time import perf_counter

import numpy as np

import roadbook

config, count, workers, seconds = map(json.loads, sys.argv[1:5])


def single_rate():
    steps = spent = 0
    end = perf_counter() + seconds
    while (start := perf_counter()) < end:
        over = any(env.step(actions)[2:4])
        steps, spent = steps + 1, spent + perf_counter() - start
        if over:
            env.reset()
    return steps / spent


def vector_rate():
    steps, start = 0, perf_counter()
    while perf_counter() - start < seconds:
        env.step(actions)
        steps += count
    return steps / (perf_counter() - start)


if count == 0:
    env, actions, rate = roadbook.MetaDriveEnv(config), np.float32([0, 1]), single_rate
else:
    env = roadbook.VectorEnv(config=config, num_envs=count, workers=workers)
    actions, rate = np.tile(np.float32([0, 1]), (count, 1)), vector_rate
env.reset(seed=0)
rate()
print(json.dumps({"rate": rate()}))
env.close()
