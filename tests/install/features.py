"""A user's script, copied into a project: it uses the installed package, and checks what it gets."""

from pathlib import Path

import gymnasium as gym
import numpy as np

import roadbook

QUIET = {"log_level": "ERROR"}
assert "site-packages" in roadbook.__file__

with roadbook.MetaDriveEnv({**QUIET, "map": "S", "traffic_density": 0, "horizon": 500}) as env:
    env.reset()
    terminated = truncated = False
    while not (terminated or truncated):
        _, _, terminated, truncated, info = env.step(roadbook.expert(env.agent))
    assert info["arrive_dest"]
    assert env.render(mode="topdown", screen_record=True, screen_size=(64, 64)).std() > 0
    env.top_down_renderer.generate_gif("drive.gif")
    assert Path("drive.gif").read_bytes().startswith(b"GIF89a")

sensors = {"rgb_camera": (roadbook.RGBCamera, 64, 32)}
with roadbook.MetaDriveEnv({**QUIET, "image_observation": True, "sensors": sensors}) as env:
    image = env.reset()[0]["image"]
    assert image.shape == (32, 64, 3, 3) and image.std() > 0

envs = gym.make_vec("roadbook/MetaDrive-v0", num_envs=2, workers=2, **QUIET)
envs.reset(seed=0)
obs, reward, *_ = envs.step(np.array([[0, 1], [0, 0]], np.float32))
assert obs.shape == (2, 259) and reward[0] > reward[1]
envs.close()

for sample in [roadbook.ScenarioEnv, roadbook.LaneletEnv]:
    with sample(QUIET) as env:
        env.reset()
        assert env.step([0, 1])[4]["velocity"] > 0

# Source code and notebook views are TypeScript's, so a user's own env class reaches them.
Path("own_env.ts").write_text("""
import { getSource, MetaDriveEnv, plot, saveHtml, view3d } from "@roadbook/sim";

export class OwnEnv extends MetaDriveEnv {
  source = () => getSource(MetaDriveEnv);
  shown = () => view3d(this)[Symbol.for("Jupyter.display")]();
  saveChart = (path) => saveHtml(path, plot([1, 3, 2]));
}""")


class OwnEnv(roadbook.SingleAgentEnv):
    env_class = {"module": "own_env.ts", "name": "OwnEnv"}  # noqa: RUF012


with OwnEnv({**QUIET, "map": "S"}) as env:
    env.reset()
    assert "rewardFunction(agentId: string)" in env.source()
    assert len(env.shown()["text/html"]) > 300_000, "The view carries three.js."
    assert Path(env.save_chart("chart.html")).stat().st_size > 1_000_000, "The page carries Plotly."

print("All works")
