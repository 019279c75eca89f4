"""Has MetaDrive check and replay each scenario of a data set, and prints how each ends as a line of JSON.

It then pickles the first scenario again, as this numpy does, into a second folder.
"""
import json
import pickle
import sys
from pathlib import Path

from metadrive.envs import ScenarioEnv
from metadrive.policy.replay_policy import ReplayEgoCarPolicy
from metadrive.scenario import ScenarioDescription
from metadrive.scenario.utils import read_dataset_summary, read_scenario_data

folder, copies = Path(sys.argv[1]), Path(sys.argv[2])
names = read_dataset_summary(folder)[1]
env = ScenarioEnv(
    {"data_directory": str(folder), "num_scenarios": len(names), "agent_policy": ReplayEgoCarPolicy, "log_level": 50}
)
endings = []
for index, name in enumerate(names):
    description = read_scenario_data(folder / name)
    ScenarioDescription.sanity_check(description, valid_check=True)
    if index == 0:
        (copies / name).write_bytes(pickle.dumps(description, protocol=5))
    env.reset(index)
    for _ in range(description["length"] - 1):
        env.step([0, 0])
    origin = env.engine.data_manager.current_scenario["metadata"]["old_origin_in_current_coordinate"]
    cars = sorted(env.engine.traffic_manager.vehicles, key=lambda car: car.position[0])
    endings.append({
        "position": (env.agent.position - origin).tolist(),
        "lengths": [car.LENGTH for car in cars],
        "lanes": len(env.current_map.road_network.graph),
    })
env.close()
print(json.dumps(endings))
