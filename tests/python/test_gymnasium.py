import copy
import json
import subprocess

import gymnasium as gym
import numpy as np
import pytest
from deno import find_deno_bin
from gymnasium.utils.env_checker import check_env
from helpers import CLONE, PLANAR, own

import roadbook
from roadbook import MetaDriveEnv

CAMERA = {"image_observation": True, "sensors": {"rgb_camera": (roadbook.RGBCamera, 32, 16)}}


def in_deno(code):
    script = f'import * as sim from "./mod.ts"; import {{ isBuiltIn }} from "./lib/engine/classes.ts"; {code}'
    return json.loads(subprocess.check_output([find_deno_bin(), "eval", script], cwd=CLONE))


def needs(name):
    """The keys that an env cannot do without."""
    return {"trace_paths": [in_deno("console.log(JSON.stringify(await sim.sampleTrace()))")]} if "Trace" in name else {}


# A trace's lidar has no greatest range, and its action is a curvature, not a share of one.
@pytest.mark.filterwarnings("error", "ignore:.*maximum value is infinity", "ignore:.*symmetric and normalized")
@pytest.mark.parametrize("name", [name for name in gym.registry if name.startswith("roadbook/")])
def test_every_registered_env_passes_the_checker(name):
    with gym.make(name, log_level=50, **needs(name)) as env:
        check_env(env.unwrapped, skip_render_check=name != "roadbook/MetaDrive-v0", skip_close_check=True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "more", [CAMERA, {"discrete_action": True}, {"discrete_action": True, "use_multi_discrete": True}]
)
def test_other_spaces_pass_the_checker(more):
    with gym.make("roadbook/MetaDrive-v0", config={**PLANAR, **more}) as env:
        check_env(env.unwrapped, skip_render_check=True)


def test_every_built_in_class_has_its_name_in_python():
    names = in_deno(
        "console.log(JSON.stringify(Object.keys(sim).filter((n) => typeof sim[n] === 'function' && isBuiltIn(sim[n]))))"
    )
    kinds = (roadbook.SingleAgentEnv, roadbook.MultiAgentEnv, roadbook.classes.BuiltIn)
    ours = [kind.__name__ for base in kinds for kind in base.__subclasses__() if kind.__module__.startswith("roadbook")]
    assert set(names) == set(ours) - {"MultiAgentEnv"}, "Bring roadbook/envs.py and roadbook/classes.py up to date."


def test_it_gives_the_same_bits_as_typescript():
    expected = in_deno("""
        const env = new sim.MetaDriveEnv({ num_scenarios: 9, log_level: 50 });
        env.reset({ seed: 3 });
        const steps = Array.from({ length: 30 }, () => env.step([0.1, 0.7]));
        console.log(JSON.stringify(steps.map(({ obs, reward, info }) => [[...obs.data], reward, info])));""")
    with MetaDriveEnv({"num_scenarios": 9, "log_level": 50}) as env:
        env.reset(seed=np.int64(3))
        steps = [env.step(np.array([0.1, 0.7])) for _ in range(30)]
    assert [[obs.tolist(), reward, info] for obs, reward, _, _, info in steps] == expected
    obs, _, _, _, info = steps[0]
    assert obs.dtype == np.float32 and obs.flags.writeable
    assert (type(info["cost"]), type(info["episode_length"])) == (float, int)


def test_a_metadrive_script_runs(tmp_path):
    env = MetaDriveEnv(dict(map="S", traffic_density=0, horizon=500, agent_policy=roadbook.IDMPolicy, log_level=50))
    env.reset(0)
    assert (env.current_seed, env.config["horizon"], list(env.agents.values())) == (0, 500, [env.agent])
    env.agent.set_position(np.array([20.0, 3.5]))
    assert env.agent.position == [20, 3.5] and env.agent.heading_theta == 0
    assert [block["id"] for block in env.current_map.blocks] == ["I", "S"]
    for _ in range(3):
        env.step(env.action_space.sample())
        picture = env.render(mode="topdown", screen_record=True, window=False, screen_size=(60, 40), film_size=(9, 9))
    assert picture.shape == (40, 60, 3)
    env.top_down_renderer.generate_gif(tmp_path / "drive.gif")
    assert (tmp_path / "drive.gif").read_bytes().startswith(b"GIF89a")
    env.close()
    env.close()
    assert env.reset()[1]["episode_length"] == 0
    env.close()


def test_the_bundled_driver_arrives():
    with MetaDriveEnv(PLANAR, map="SC", traffic_density=0, horizon=1000) as env:
        env.reset(seed=0)
        while not any((step := env.step(roadbook.expert(env.agent)))[2:4]):
            pass
    assert step[4]["arrive_dest"]


def test_a_copy_is_a_new_env():
    with MetaDriveEnv(PLANAR) as env, copy.deepcopy(env) as other:
        first = env.reset(seed=1)[0]
        other.reset(seed=2)
        assert (env.current_seed, other.current_seed) == (1, 2)
        assert np.array_equal(other.reset(seed=1)[0], first)


def test_typescript_classes_cross_by_address_and_may_print(capfd):
    class Touchy(roadbook.SingleAgentEnv):
        env_class = own("Touchy")

    with Touchy(PLANAR, agent_observation=own("Speedometer")) as env:
        env.reset()
        assert env.step([0.5, 1])[0] in env.observation_space
        assert "a word from the env" in capfd.readouterr().out
        with pytest.raises(roadbook.RoadbookError, match=r"RangeError: the wheel came off\n.*own_classes.ts"):
            env.step([1, 1])
        assert env.reset()[0]["dial"].dtype == np.uint8


def test_mistakes_are_named():
    with pytest.raises(roadbook.ConfigError, match='Did you mean "traffic_density"'):
        MetaDriveEnv({"trafic_density": 0})
    with pytest.raises(roadbook.ArgumentError, match="TypeScript file"):
        MetaDriveEnv({"expert_driver": lambda vehicle: [0, 0]})
    with pytest.raises(roadbook.ConfigError, match="Cannot override reward_function"):
        type("Mine", (MetaDriveEnv,), {"reward_function": None})
    with pytest.raises(roadbook.ConfigError, match="Cannot define Mine in Python"):
        type("Mine", (roadbook.IDMPolicy,), {})
    with MetaDriveEnv(PLANAR) as env:
        with pytest.raises(roadbook.StateError, match=r"call reset\(\) first"):
            env.step([0, 1])
        env.reset()
        for action in [np.array([np.nan, 0]), [0, float("nan")], np.zeros(3), "left"]:
            with pytest.raises(roadbook.ArgumentError, match="Cannot take the action"):
                env.step(action)
        with pytest.raises(AttributeError, match='Did you mean "heading_theta"'):
            _ = env.agent.heading_thta
        with pytest.raises(TypeError):
            env.config["horizon"] = 5
        assert env.step([0, 1])[4]["episode_length"] == 1
