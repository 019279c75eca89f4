import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode
from helpers import PLANAR, own

import roadbook

KEYS = ["env_seed", "velocity", "out_of_road", "navigation_command"]
CONFIG = {**PLANAR, "horizon": 20}


def asked(infos):
    """The keys that were asked for, in the envs that have them."""
    kept = {key: (infos[f"_{key}"].tolist(), infos[key][infos[f"_{key}"]].tolist()) for key in KEYS}
    if "final_obs" not in infos:
        return kept
    return {**kept, "final_obs": list(infos["final_obs"]), "final_info": asked(infos["final_info"])}


@pytest.mark.parametrize(("mode", "workers"), list(zip(AutoresetMode, [2, 1, 0], strict=True)))
def test_it_gives_what_gymnasiums_own_vector_env_does(mode, workers):
    ours = gym.make_vec("roadbook/MetaDrive-v0", 3, config=CONFIG, workers=workers, autoreset_mode=mode, info_keys=KEYS)
    theirs = gym.vector.SyncVectorEnv([lambda: roadbook.MetaDriveEnv(CONFIG)] * 3, autoreset_mode=mode)
    assert isinstance(ours, roadbook.VectorEnv) and ours.metadata["autoreset_mode"] is mode
    assert (ours.observation_space, ours.action_space) == (theirs.observation_space, theirs.action_space)

    def both(act):
        got, expected = ((*arrays, asked(infos)) for *arrays, infos in (act(ours), act(theirs)))
        assert data_equivalence(got, expected, exact=True)
        return got

    both(lambda envs: envs.reset(seed=4))
    actions, endings = np.array([[1, 1], [0, 1], [-1, 1]], np.float32), []
    for _ in range(50):
        _, _, terminated, truncated, _ = both(lambda envs: envs.step(actions))
        endings.append(sum(terminated | truncated))
        if mode is AutoresetMode.DISABLED and endings[-1]:
            both(lambda envs, mask=terminated | truncated: envs.reset(options={"reset_mask": mask}))
    assert sum(endings) >= 6 and 1 in endings
    ours.close()
    theirs.close()


def test_large_batches_of_images_and_vector_wrappers():
    config = {**PLANAR, "image_observation": True, "sensors": {"rgb_camera": (roadbook.RGBCamera, 128, 96)}}
    envs = roadbook.VectorEnv(
        roadbook.MetaDriveEnv, lambda i: {**config, "horizon": 2 + i}, num_envs=3, discrete_action=True
    )
    envs = gym.wrappers.vector.RecordEpisodeStatistics(envs)
    envs.reset(seed=[0, 1, None])
    for _ in range(2):
        obs, *_, infos = envs.step(envs.action_space.sample())
    assert obs in envs.observation_space and obs["image"].shape == (3, 96, 128, 3, 3) and obs["image"].std() > 0
    assert infos["episode"]["l"].tolist() == [2, 0, 0]
    assert envs.unwrapped.get_attr("episode_step") == (2, 2, 2)
    assert envs.unwrapped.render(screen_size=(20, 10))[2].shape == (10, 20, 3)
    envs.close()


def test_an_error_has_its_envs_index_and_a_dead_worker_is_an_error():
    envs = roadbook.VectorEnv(own("Counter"), num_envs=3, workers=2)
    envs.reset(seed=0)
    with pytest.raises(roadbook.EnvError, match="Cannot step env 2: 2 is too much") as caught:
        envs.step(np.array([1, 1, 97]))
    assert caught.value.index == 2
    envs.reset(seed=0)
    with pytest.raises(roadbook.StateError, match="the worker of env 2 has died"):
        envs.step([1, 1, 99])
    envs.close()
    with pytest.raises(roadbook.StateError, match="closed"):
        envs.reset()
    with pytest.raises(roadbook.ConfigError, match="many agents"):
        roadbook.VectorEnv(roadbook.MultiAgentRoundaboutEnv, workers=0, log_level=50)
