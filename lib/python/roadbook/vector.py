"""Many envs in one Deno process, behind Gymnasium's vector API."""

from collections.abc import Callable, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from ._base import SingleAgentEnv
from ._codec import Raw, encode_call
from ._link import COUNTS, METADATA, Config, EnvRef, checked_mode, merged, name_of
from ._process import Process, arguments, camel_case
from .errors import ArgumentError, StateError

Infos = dict[str, Any]
Array = NDArray[Any]


def _infos(columns: dict[str, Any], among: NDArray[np.bool_] | None = None) -> Infos:
    """Gymnasium's form: an array for each key, and under `_key` which envs have a value."""
    infos: Infos = {}
    for key, column in columns.items():
        if isinstance(column, list):
            values = np.fromiter(column, object, len(column))
            present = np.array([value is not None for value in column])
        else:
            present = column == column  # NaN stands for no value.
            values = np.where(present, column, 0).astype(np.int64) if key in COUNTS else column
        infos[key], infos[f"_{key}"] = values, present if among is None else present & among
    return infos


class VectorEnv(gym.vector.VectorEnv[Any, Any, Array]):
    """Envs that step together on Deno Workers, with one message for each batch.

    `workers` is one for each core by default, and 0 steps them in Deno's main thread. `info_keys` are the keys of
    `info` to give. A function in place of the config gives each env its own.
    """

    def __init__(
        self,
        env: EnvRef = "MetaDriveEnv",
        config: Config | Callable[[int], Config] | None = None,
        *,
        num_envs: int = 1,
        workers: int | None = None,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        info_keys: Sequence[str] = (),
        render_mode: str | None = None,
        **keys: Any,
    ) -> None:
        if isinstance(env, type) and issubclass(env, SingleAgentEnv) and env.step is not SingleAgentEnv.step:
            raise ArgumentError(f"Cannot batch {env.__name__}: its Python step would never run. Use a vector wrapper.")
        names = {name: mode for mode in AutoresetMode for name in (mode, mode.value, mode.name.lower())}
        if autoreset_mode not in names:
            raise ArgumentError(
                f'Cannot use the autoreset_mode {autoreset_mode!r}: expected "next_step", "same_step" or "disabled".'
            )
        mode = names[autoreset_mode]
        self.num_envs = num_envs
        self.render_mode = checked_mode(render_mode)
        self.metadata = {**METADATA, "autoreset_mode": mode}
        self._same_step = mode is AutoresetMode.SAME_STEP
        configs = [merged(each, keys) for each in (map(config, range(num_envs)) if callable(config) else [config])]
        options = {
            "numEnvs": num_envs,
            "autoReset": "next_step" if mode is AutoresetMode.NEXT_STEP else "disabled",
            "info": info_keys,
            **({} if workers is None else {"workers": workers}),
        }
        self._recipe = (name_of(env), configs, options)
        self.single_observation_space, self.single_action_space = self._start()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def _start(self) -> Any:
        self._process = Process()
        try:
            return self._process.call("makeAll", *self._recipe)
        except BaseException:
            self.closed = True
            self._process.close()
            raise

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, Infos]:
        """Env `i` gets `seed + i`. `options={"reset_mask": flags}` resets only some."""
        if self.closed:
            raise StateError("Cannot reset the envs: they are closed. Make a new VectorEnv.")
        if not self._process.usable:
            self._start()
        super().reset(seed=seed if isinstance(seed, int) else None)
        mask = (options or {}).get("reset_mask")
        obs, columns = self._process.call("resetAll", {"seed": seed} if mask is None else {"seed": seed, "mask": mask})
        return obs, _infos(columns, None if mask is None else np.asarray(mask, bool))

    def step(self, actions: Any = None) -> tuple[Any, Array, Array, Array, Infos]:
        if type(actions) is np.ndarray and actions.ndim > 0 and actions.dtype.kind in "biuf":
            reply = self._process.send(lambda: encode_call("stepAll", actions, self._same_step))
        else:
            reply = self._process.call("stepAll", Raw(actions), self._same_step)
        obs, rewards, terminated, truncated, columns, final = reply
        infos = _infos(columns)
        if final is not None:
            ended, last = terminated | truncated, np.full(self.num_envs, None, object)
            for index, observation in final[0]:
                last[index] = observation
            infos.update(final_obs=last, _final_obs=ended, final_info=_infos(final[1], ended), _final_info=ended.copy())
        return obs, rewards, terminated, truncated, infos

    def call(self, name: str, *args: Any, **keywords: Any) -> tuple[Any, ...]:
        """Calls a method of every env, or reads a property, by its name in snake_case."""
        return tuple(self._process.call("callAll", camel_case(name), arguments(args, keywords)))

    def get_attr(self, name: str) -> tuple[Any, ...]:
        return self.call(name)

    def render(self, **options: Any) -> tuple[Any, ...]:
        """Every env's view from above."""
        return self.call("render", **options)

    def close_extras(self, **kwargs: Any) -> None:
        if hasattr(self, "_process"):
            self._process.close()
