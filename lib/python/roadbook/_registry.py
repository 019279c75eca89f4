"""Gymnasium's ids: "roadbook/MetaDrive-v0" for MetaDriveEnv, and likewise for each env with one agent."""

from functools import partial
from typing import Any

import gymnasium as gym

from . import envs
from ._base import SingleAgentEnv
from .vector import VectorEnv

_HISTORY = ("curriculum_success", "curriculum_route_completion", "data_coverage", "num_stored_maps")


def _without_history(info: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in info.items() if key not in _HISTORY}


class ScenarioEnv(envs.ScenarioEnv):
    """Gymnasium asks that a seed and an action decide `info`, so its id leaves out what tells of earlier episodes."""

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        obs, info = super().reset(seed, options)
        return obs, _without_history(info)

    def step(self, action: Any = None) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        obs, reward, terminated, truncated, info = super().step(action)
        return obs, reward, terminated, truncated, _without_history(info)


def register_envs() -> None:
    for kind in SingleAgentEnv.__subclasses__():
        name = kind.__name__
        if kind.__module__ == envs.__name__:
            gym.register(
                f"roadbook/{name.removesuffix('Env')}-v0",
                entry_point=f"{__name__ if kind is envs.ScenarioEnv else envs.__name__}:{name}",
                vector_entry_point=partial(VectorEnv, name),
            )
