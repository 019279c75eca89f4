"""What the single-agent, multi-agent and PettingZoo envs share: one env in a process of its own."""

import copy
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._codec import Raw
from ._process import Process, Remote
from .errors import ArgumentError, StateError

EnvRef = str | type | Mapping[str, Any]
"""A class of envs: one of this package's, its name, or `{"module": path, "name": name}` for a TypeScript one."""

Config = Mapping[str, Any]

METADATA = {"render_modes": ["rgb_array"], "render_fps": 10}

COUNTS = frozenset(
    {"env_seed", "episode_length", "overtake_vehicle_num"}
    | {"scenario_index", "track_length", "curriculum_level", "num_stored_maps"}
)
"""The keys of `info` that hold an int. JavaScript has one type of number, and any other becomes a float."""


def name_of(env: EnvRef) -> object:
    return getattr(env, "env_class", env)


def merged(config: Config | None, keys: Config) -> dict[str, Any]:
    """A config, with keys that were given as keyword arguments laid over it."""
    if not isinstance(config, Mapping | None):
        raise ArgumentError(f"Cannot use {config!r} as a config: expected a dict.")
    return copy.deepcopy({**(config or {}), **keys})


def checked_mode(render_mode: str | None) -> str | None:
    if render_mode not in (None, "rgb_array"):
        raise ArgumentError(f'Cannot use the render_mode {render_mode!r}: expected "rgb_array" or None.')
    return render_mode


def typed(info: dict[str, Any]) -> dict[str, Any]:
    """Gives each number one type at every step, since Gymnasium batches a key by the first type that it sees."""
    for key, value in info.items():
        if type(value) is int and key not in COUNTS:
            info[key] = float(value)
    return info


class Film:
    """The pictures that `render(screen_record=True)` has drawn in this episode."""

    def __init__(self, link: "Link") -> None:
        self._link = link

    @property
    def screen_frames(self) -> list[NDArray[np.uint8]]:
        return self._link.frames

    def generate_gif(self, gif_name: str | os.PathLike[str] = "demo.gif", duration: float = 30) -> None:
        """Writes them as a GIF. `duration` is the milliseconds of each."""
        self._link.process.call("saveGif", Raw(self.screen_frames), os.path.abspath(gif_name), duration)


class Link:
    """An env in a Deno process. After a close, a Ctrl-C or a death, a reset starts a new one."""

    process: Process
    env: Remote

    def __init__(self, env: EnvRef, config: dict[str, Any]) -> None:
        self._recipe = (name_of(env), config)
        self.frames: list[NDArray[np.uint8]] = []
        self._start()

    def _start(self) -> None:
        self.process = Process()
        try:
            self.env = self.process.call("make", *self._recipe)
        except BaseException:
            self.process.close()
            raise

    def reset(self, seed: int | None) -> Any:
        if not self.process.usable:
            self._start()
        self.frames = []
        return self.process.call("reset", seed)

    def step(self, action: object) -> Any:
        return self.process.call("step", Raw(action))

    def render(self, screen_record: bool = False, film_size: object = None, **options: object) -> NDArray[np.uint8]:
        """`film_size` sizes a bitmap of the whole map in MetaDrive, and nothing here needs one."""
        picture: NDArray[np.uint8] = self.env._call("render", **options)
        if screen_record:
            self.frames.append(picture)
        return picture

    def member(self, name: str) -> Any:
        """A member of the env. Libraries probe for optional ones, so one that cannot be had now is missing."""
        try:
            return getattr(self.env, name)
        except StateError as error:
            raise AttributeError(str(error)) from None

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is a new env with the same config."""
        return Link, self._recipe
