"""Where Deno and the simulator's source are."""

import os
from pathlib import Path

from deno import find_deno_bin

_HERE = Path(__file__).resolve().parent
SOURCE = _HERE / "_source" if (_HERE / "_source").is_dir() else _HERE.parents[2]


def command(subcommand: str, *flags: str) -> list[str]:
    """A Deno command on the bridge's script, which no file in the working folder can change."""
    config = ["--config", str(SOURCE / "deno.json"), "--node-modules-dir=none"]
    return [find_deno_bin(), subcommand, *flags, *config, str(SOURCE / "lib/python/bridge/main.ts")]


def environment() -> dict[str, str]:
    return {**os.environ, "DENO_NO_UPDATE_CHECK": "1", "DENO_NO_PACKAGE_JSON": "1"}
