import time
from pathlib import Path

CLONE = Path(__file__).resolve().parents[2]
PLANAR = {"physics": "planar", "num_scenarios": 5, "map": 1, "log_level": 50}


def own(name):
    """The address of one of the tests' TypeScript classes."""
    return {"module": str(CLONE / "tests/vector/own_classes.ts"), "name": name}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def ends(pid):
    """Whether a process ends. The wait is long only so that a busy machine does not fail the test."""
    deadline = time.monotonic() + 30
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not is_running(pid)
