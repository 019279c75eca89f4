"""The multi-agent envs behind PettingZoo's parallel API."""

from typing import Any

import gymnasium as gym
import pettingzoo

from ._base import MultiAgentEnv
from ._link import METADATA, Config, EnvRef, name_of


class ParallelEnv(pettingzoo.ParallelEnv[str, Any, Any]):
    """A multi-agent env, such as `ParallelEnv("MultiAgentRoundaboutEnv", {"num_agents": 8})`."""

    metadata = {**METADATA, "name": "roadbook_v0"}  # noqa: RUF012 (PettingZoo declares it so)

    def __init__(self, env: EnvRef, config: Config | None = None, *, render_mode: str | None = None, **keys: Any):
        own = isinstance(env, type) and issubclass(env, MultiAgentEnv)
        kind: Any = env if own else type("MultiAgentEnv", (MultiAgentEnv,), {"env_class": name_of(env)})
        self.env: MultiAgentEnv = kind(config, render_mode=render_mode, **keys)
        """The env with MetaDrive's API, for members such as `agents` and `current_map`."""
        self.render_mode = render_mode
        self.agents = list(self.env._driving)
        # Ids are never used twice, and at most one agent enters in each step before the horizon.
        settings = self.env.config
        later = settings["horizon"] if settings["allow_respawn"] else 0
        if later is not None:
            self.possible_agents = [f"agent{i}" for i in range(len(self.agents) + later)]

    def observation_space(self, agent: str) -> gym.Space[Any]:
        return self.env._spaces_of(agent)[0]

    def action_space(self, agent: str) -> gym.Space[Any]:
        return self.env._spaces_of(agent)[1]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        result = self.env.reset(seed=seed)
        self.agents = list(self.env._driving)
        return result

    def step(self, actions: dict[str, Any]) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        obs, rewards, terminated, truncated, infos = self.env.step(actions)
        del terminated["__all__"], truncated["__all__"]
        self.agents = list(self.env._driving)
        return obs, rewards, terminated, truncated, infos

    def render(self, **options: Any) -> Any:
        return self.env.render(**options)

    def close(self) -> None:
        self.env.close()
