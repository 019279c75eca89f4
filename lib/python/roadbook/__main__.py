"""`python -m roadbook`: fetches the simulator's npm packages, so that later runs need no network, and tries an env."""

import subprocess
import sys

from . import MetaDriveEnv
from ._deno import command, environment

if len(sys.argv) > 1:
    sys.exit(__doc__)
if subprocess.run(command("install", "--entrypoint"), env=environment(), check=False).returncode != 0:
    sys.exit("Cannot fetch the simulator's npm packages: see Deno's message above.")
with MetaDriveEnv({"log_level": "ERROR"}) as env:
    env.reset()
    env.step([0, 1])
print("Roadbook is ready.")
