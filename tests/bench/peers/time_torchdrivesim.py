"""Times Lanelet2 and TorchDriveSim on Town01, and prints the milliseconds as JSON. Usage: SECONDS VIEWS_AS_JSON"""

import itertools
import json
import math
import statistics
import sys
import time
from collections.abc import Callable

import torch
from torchdrivesim.lanelet2 import find_lanelet_directions, load_lanelet_map
from torchdrivesim.map import find_map_config
from torchdrivesim.mesh import BirdviewMesh
from torchdrivesim.rendering.base import Cameras
from torchdrivesim.rendering.cv2 import CV2Renderer, CV2RendererConfig
from torchdrivesim.utils import Resolution


def milliseconds_per(work: Callable[[], object], seconds: float) -> float:
    """The median time of a call, after one to warm up."""
    work()
    times: list[float] = []
    end = time.perf_counter() + seconds
    while len(times) < 3 or time.perf_counter() < end:
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def main(seconds: float, views: list[list[float]]) -> None:
    torch.set_num_threads(1)
    town = find_map_config("carla_Town01")
    lanelets, mesh = town.lanelet_map, town.road_mesh
    renderer = CV2Renderer(CV2RendererConfig(left_handed_coordinates=True), static_mesh=mesh)
    cameras = [
        Cameras(torch.tensor([[x, y]]), torch.tensor([[math.sin(heading), math.cos(heading)]]), renderer.scale)
        for x, y, heading in views
    ]
    places = itertools.cycle(views)

    def draw_all() -> None:
        for camera in cameras:
            renderer.render_mesh(mesh, Resolution(256, 256), camera)

    times = {
        "lanelets": milliseconds_per(lambda: load_lanelet_map(town.lanelet_path), seconds),
        "mesh": milliseconds_per(lambda: BirdviewMesh.load(town.mesh_path), seconds),
        "view": milliseconds_per(draw_all, seconds) / len(cameras),
        "query": milliseconds_per(lambda: find_lanelet_directions(lanelets, *next(places)[:2]), seconds),
    }
    print(json.dumps(times))


if __name__ == "__main__":
    main(float(sys.argv[1]), json.loads(sys.argv[2]))
