import gc
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from helpers import PLANAR, ends, is_running, own

import roadbook

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These look at /proc.")


class Touchy(roadbook.SingleAgentEnv):
    env_class = own("Touchy")


def test_closing_or_dropping_an_env_ends_its_process_and_frees_its_pipes():
    gc.collect()
    files = len(os.listdir("/proc/self/fd"))
    env, envs = roadbook.MetaDriveEnv(PLANAR), roadbook.VectorEnv(config=PLANAR, num_envs=20)
    envs.reset()  # Its reply is long enough to be shared, and not piped.
    pids = [env._link.process.pid, envs._process.pid]
    assert all(map(is_running, pids))
    envs.close()
    del env
    assert not any(map(is_running, pids))
    assert len(os.listdir("/proc/self/fd")) == files


def test_it_opens_no_port():
    with roadbook.MetaDriveEnv(PLANAR) as env:
        env.reset()
        process = Path(f"/proc/{env._link.process.pid}")
        sockets = {link[8:-1] for fd in (process / "fd").iterdir() if (link := os.readlink(fd)).startswith("socket:")}
        unix = {line.split()[6] for line in (process / "net/unix").read_text().splitlines()}
        assert sockets <= unix


@pytest.mark.parametrize(
    ("stop", "error"),
    [
        (lambda pid: os.kill(pid, signal.SIGKILL), roadbook.StateError),
        (lambda pid: signal.pthread_kill(threading.main_thread().ident, signal.SIGINT), KeyboardInterrupt),
    ],
    ids=["Deno dies", "Ctrl-C"],
)
def test_a_step_that_is_cut_off_raises_and_a_reset_recovers(stop, error):
    with Touchy(PLANAR) as env:
        first, pid = env.reset(seed=1)[0], env._link.process.pid
        with pytest.raises(error):
            threading.Timer(0.3, stop, [pid]).start()
            env.step([-1, 0])
        assert not is_running(pid)
        with pytest.raises(roadbook.StateError, match=r"Call reset\(\)"):
            env.step([0, 0])
        assert (env.reset(seed=1)[0] == first).all()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_deno_ends_with_python_even_when_it_is_stuck_in_a_step(how):
    script = f"""
import roadbook
envs = roadbook.VectorEnv({own("Touchy")}, {PLANAR}, num_envs=2, workers=0)
envs.reset()
print(envs._process.pid, flush=True)
envs.step([[0.5, 0], [-1, 0]])"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as python:
        pid = int(python.stdout.readline())
        assert python.stdout.readline() == b"a word from the env\n"
        python.send_signal(how)
    assert ends(pid)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_gets_a_process_of_its_own():
    with roadbook.MetaDriveEnv(PLANAR) as env:
        env.reset(seed=1)
        if (child := os.fork()) == 0:
            code = 99
            try:
                code = env.reset(seed=2)[1]["env_seed"]
                env.close()
            finally:
                os._exit(code)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 2
        assert env.step([0, 0])[4]["env_seed"] == 1
