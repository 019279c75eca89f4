"""Prints, as JSON, what Lanelet2 finds in each OSM file given."""

import json
import sys

import lanelet2
from lanelet2.traffic_rules import Locations, Participants


def survey(path: str) -> dict[str, object]:
    projector = lanelet2.projection.UtmProjector(lanelet2.io.Origin(0, 0))
    lanelet_map, errors = lanelet2.io.loadRobust(path, projector)
    rules = lanelet2.traffic_rules.create(Locations.Germany, Participants.Vehicle)
    graph = lanelet2.routing.RoutingGraph(lanelet_map, rules)
    lanelets = sorted(lanelet_map.laneletLayer, key=lambda lanelet: lanelet.id)
    return {
        "errors": [*errors, *graph.checkValidity()],
        "successors": [sorted(after.id for after in graph.following(lanelet)) for lanelet in lanelets],
        "lights": sum(len(lanelet.trafficLights()) for lanelet in lanelets),
    }


if __name__ == "__main__":
    print(json.dumps([survey(path) for path in sys.argv[1:]]))
