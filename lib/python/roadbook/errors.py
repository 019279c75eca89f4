"""The errors of the simulator, by the names that they have in TypeScript."""


class RoadbookError(Exception):
    """The base of them all. One that a user's TypeScript threw has its stack in the message."""


class ConfigError(RoadbookError, ValueError):
    """A config has an unknown key, a wrong value, or keys that contradict each other."""


class ArgumentError(RoadbookError, ValueError):
    """An argument has the wrong type, shape or value."""


class StateError(RoadbookError, RuntimeError):
    """A call came at the wrong time, or the Deno process or one of its Workers has died."""


class FileError(RoadbookError, OSError):
    """A file cannot be read or written, or does not hold what its reader expects."""


class EnvError(RoadbookError):
    """One of a vector env's envs threw."""

    index: int
    """The index of that env."""
