"""The Gymnasium envs that every built-in env extends."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from ._link import METADATA, Config, EnvRef, Film, Link, checked_mode, merged, typed
from ._process import Remote
from .errors import ArgumentError, ConfigError

_HOOKS = frozenset(
    {"reward_function", "cost_function", "done_function", "default_config", "setup_engine", "get_single_observation"}
    | {"reset_sensors", "_post_process_config", "_is_out_of_road", "_is_arrive_destination"}
)


class _LinkedEnv(gym.Env[Any, Any]):
    env_class: ClassVar[EnvRef]
    """The TypeScript class: a built-in name, or `{"module": path, "name": name}` in a subclass of your own."""

    metadata = METADATA

    def __init_subclass__(cls) -> None:
        if cls.__module__ == "roadbook.envs":
            cls.env_class = cls.__name__
        for hook in _HOOKS.intersection(vars(cls)):
            raise ConfigError(
                f"Cannot override {hook} in Python: the simulator would never call it. Change the config, override "
                'step, or write the env in TypeScript and set env_class = {"module": path, "name": name}.'
            )

    def __init__(self, config: Config | None = None, *, render_mode: str | None = None, **keys: Any) -> None:
        """Takes MetaDrive's config keys, in a dict or as keyword arguments."""
        self.render_mode = checked_mode(render_mode)
        self._link = Link(self.env_class, merged(config, keys))

    @property
    def config(self) -> Mapping[str, Any]:
        """Every key, with the defaults. It cannot be changed."""
        return MappingProxyType(self._link.member("config"))

    @property
    def top_down_renderer(self) -> Film:
        return Film(self._link)

    def render(self, text: object = None, **options: Any) -> Any:
        """The view from above, of shape (height, width, 3). It takes the options of TypeScript's, in snake_case."""
        return self._link.render(**(options if text is None else {**options, "text": text}))

    def close(self) -> None:
        """Ends its Deno process. A reset starts another."""
        self._link.process.close()

    def __getattr__(self, name: str) -> Any:
        """Any other member, such as `agent` or `current_seed`, is read from the simulator."""
        if name.startswith("_"):
            raise AttributeError(name)
        return self._link.member(name)


class SingleAgentEnv(_LinkedEnv):
    """A Gymnasium env with one agent."""

    def __init__(self, config: Config | None = None, *, render_mode: str | None = None, **keys: Any) -> None:
        super().__init__(config, render_mode=render_mode, **keys)
        self.observation_space = self._link.env.observation_space
        self.action_space = self._link.env.action_space

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        """Starts an episode. A seed outside the env's scenarios wraps into them."""
        super().reset(seed=None if seed is None else int(seed))
        obs, info = self._link.reset(seed)
        return obs, typed(info)

    def step(self, action: Any = None) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        obs, reward, terminated, truncated, info = self._link.step(action)
        return obs, float(reward), terminated, truncated, typed(info)


Spaces = tuple[gym.Space[Any], gym.Space[Any]]


class MultiAgentEnv(_LinkedEnv):
    """An env with many agents, as in MetaDrive: each result is a dict by agent id, and the flags have "__all__"."""

    def __init__(self, config: Config | None = None, *, render_mode: str | None = None, **keys: Any) -> None:
        super().__init__(config, render_mode=render_mode, **keys)
        settings = self.config
        if not settings.get("is_multi_agent"):
            self.close()
            raise ConfigError(f"Cannot use {self.env_class!r} with many agents: it has one.")
        self._configured = set(settings["agent_configs"])
        self._spaces: dict[str | None, Spaces] = {}
        self._driving = self._told = sorted(self._link.env.action_space.keys(), key=lambda name: (len(name), name))

    def _spaces_of(self, agent: str) -> Spaces:
        """Agents with no settings of their own share one pair of spaces."""
        key = agent if agent in self._configured else None
        if key not in self._spaces:
            self._spaces[key] = tuple(self._link.process.call("spacesOf", agent))
        return self._spaces[key]

    @property
    def observation_space(self) -> gym.spaces.Dict:  # type: ignore[override]
        """A space for each agent in the last result."""
        return gym.spaces.Dict({agent: self._spaces_of(agent)[0] for agent in self._told})

    @property
    def action_space(self) -> gym.spaces.Dict:  # type: ignore[override]
        """A space for each agent that is driving."""
        return gym.spaces.Dict({agent: self._spaces_of(agent)[1] for agent in self._driving})

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=None if seed is None else int(seed))
        obs, infos = self._link.reset(seed)
        self._driving = self._told = list(obs)
        return obs, {agent: typed(info) for agent, info in infos.items()}

    def step(self, actions: Mapping[str, Any]) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        obs, rewards, terminated, truncated, infos = self._link.step(actions)
        self._told = list(obs)
        self._driving = [agent for agent in obs if not (terminated[agent] or truncated[agent])]
        rewards = {agent: float(reward) for agent, reward in rewards.items()}
        return obs, rewards, terminated, truncated, {agent: typed(info) for agent, info in infos.items()}


def expert(vehicle: Remote, path: str | None = None) -> NDArray[np.float32]:
    """The action of the bundled driver, or of the one in a `.npz` file, for a vehicle such as `env.agent`."""
    if not isinstance(vehicle, Remote):
        raise ArgumentError(f"Cannot drive {vehicle!r}: expected a vehicle, such as env.agent.")
    return np.array(vehicle._owner().call("expert", vehicle, path), np.float32)
