import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[2] / "lib/python/examples"


def output_of(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, check=False, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-6000:]
    return done.stdout


def test_stable_baselines3_learns(tmp_path):
    output = output_of([sys.executable, EXAMPLES / "train_sb3.py", "--steps", "10000"], cwd=tmp_path)
    returns = [float(value) for value in re.findall(r"ep_rew_mean +\| (\S+)", output)]
    assert "Trained for 10000 steps" in output and (tmp_path / "ppo_driver.zip").exists()
    assert returns[-1] > returns[0], output


def test_rllib_trains_on_two_ray_nodes(tmp_path):
    unshare = ["unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"]
    unshare += [] if os.geteuid() == 0 else ["--map-root-user"]
    able = shutil.which("ip") and shutil.which("unshare") and subprocess.call([*unshare, "true"]) == 0
    if not able:
        reason = "Ray runs only in network namespaces. Making them needs iproute2, unshare and the kernel's leave."
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)

    train = [sys.executable, EXAMPLES / "train_rllib.py", "--address", "auto", "--iterations", "2", "--batch", "1000"]
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    # Ray's sockets need a shorter path than tmp_path.
    with tempfile.TemporaryDirectory(prefix="ray-") as folder:
        output = output_of([*unshare, "bash", HERE / "two_nodes.sh", folder, *train], cwd=tmp_path, env=environment)
    assert "Env runners by node: {'192.0.2.1': 1, '192.0.2.2': 1}" in output
    assert "2000 steps, mean return" in output
