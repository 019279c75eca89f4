import pytest
from pettingzoo.test import parallel_api_test, parallel_seed_test

import roadbook

SMALL = {"num_agents": 4, "horizon": 40, "delay_done": 2, "physics": "planar", "log_level": 50}
ENVS = [kind for kind in roadbook.MultiAgentEnv.__subclasses__() if kind.__module__ == "roadbook.envs"]


# possible_agents is a bound, since how many will enter depends on how the others drive.
@pytest.mark.filterwarnings("error", "ignore:No agents present but not all possible_agents")
@pytest.mark.parametrize("kind", ENVS)
def test_every_env_passes_pettingzoos_checker(kind):
    env = roadbook.ParallelEnv(kind, SMALL)
    parallel_api_test(env, num_cycles=200)
    assert env.agents == []
    env.close()


@pytest.mark.filterwarnings("error")
def test_without_respawning_the_possible_agents_are_exact_and_a_seed_repeats():
    def make():
        return roadbook.ParallelEnv("MultiAgentRoundaboutEnv", SMALL, allow_respawn=False)

    env = make()
    assert env.possible_agents == ["agent0", "agent1", "agent2", "agent3"]
    parallel_api_test(env)
    env.close()
    parallel_seed_test(make)


def test_metadrives_own_form_has_all_and_new_agents():
    with roadbook.MultiAgentIntersectionEnv(SMALL) as env:
        obs, _ = env.reset(seed=0)
        seen, over = set(obs), False
        while not over:
            assert set(env.action_space) == set(env.agents)
            obs, _, terminated, truncated, _ = env.step({agent: [1, 1] for agent in env.agents})
            assert obs in env.observation_space
            seen |= set(obs)
            over = terminated["__all__"] or truncated["__all__"]
    assert "agent5" in seen


def test_an_env_with_one_agent_is_refused():
    with pytest.raises(roadbook.ConfigError, match="it has one"):
        roadbook.ParallelEnv(roadbook.MetaDriveEnv, log_level=50)
