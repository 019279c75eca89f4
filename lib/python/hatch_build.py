"""Puts the simulator's TypeScript source into the wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SourceHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # The package then runs from the clone.
        package = Path(self.root).resolve()
        clone = package.parents[1]
        library = [path for path in (clone / "lib").rglob("*") if path.is_file() and package not in path.parents]
        for path in [
            *library,
            *package.glob("bridge/*.ts"),
            clone / "mod.ts",
            clone / "deno.json",
            clone / "deno.lock",
        ]:
            if "__pycache__" not in path.parts:
                build_data["force_include"][str(path)] = f"roadbook/_source/{path.relative_to(clone).as_posix()}"
