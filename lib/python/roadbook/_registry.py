"""Gymnasium's ids: "roadbook/MetaDrive-v0" for MetaDriveEnv, and likewise for each env with one agent."""

from functools import partial

import gymnasium as gym

from . import envs
from ._base import SingleAgentEnv
from .vector import VectorEnv


def register_envs() -> None:
    for kind in SingleAgentEnv.__subclasses__():
        name = kind.__name__
        if kind.__module__ == envs.__name__:
            gym.register(
                f"roadbook/{name.removesuffix('Env')}-v0",
                entry_point=f"{envs.__name__}:{name}",
                vector_entry_point=partial(VectorEnv, name),
            )
