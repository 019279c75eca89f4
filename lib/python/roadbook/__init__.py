"""Roadbook's driving envs for Gymnasium and PettingZoo. The simulator runs in a Deno process, at the end of a pipe."""

from ._base import MultiAgentEnv as MultiAgentEnv
from ._base import SingleAgentEnv as SingleAgentEnv
from ._base import expert as expert
from ._registry import register_envs as _register_envs
from .classes import *  # noqa: F403
from .envs import *  # noqa: F403
from .errors import *  # noqa: F403
from .parallel import ParallelEnv as ParallelEnv
from .vector import VectorEnv as VectorEnv

_register_envs()
