"""Stand-ins for the built-in classes that a config can name, as in `{"agent_policy": IDMPolicy}`."""

from .errors import ConfigError


class BuiltIn:
    """Stands for the TypeScript class of the same name."""

    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:
            raise ConfigError(
                f"Cannot define {cls.__name__} in Python: it would have to run inside the simulator. "
                'Write it in a TypeScript file, and give {"module": path, "name": name} in the config.'
            )


class DepthCamera(BuiltIn): ...


class EnvInputPolicy(BuiltIn): ...


class ExpertPolicy(BuiltIn): ...


class IDMPolicy(BuiltIn): ...


class ImageObservation(BuiltIn): ...


class ImageStateObservation(BuiltIn): ...


class InstanceCamera(BuiltIn): ...


class LaneletNavigation(BuiltIn): ...


class LaneLineDetector(BuiltIn): ...


class Lidar(BuiltIn): ...


class LidarStateObservation(BuiltIn): ...


class MainCamera(BuiltIn): ...


class NodeNetworkNavigation(BuiltIn): ...


class PGBlockDistConfig(BuiltIn): ...


class ReplayEgoCarPolicy(BuiltIn): ...


class RGBCamera(BuiltIn): ...


class SemanticCamera(BuiltIn): ...


class SideDetector(BuiltIn): ...


class StateObservation(BuiltIn): ...


class TollGateObservation(BuiltIn): ...


class TopDownMultiChannel(BuiltIn): ...


class TopDownObservation(BuiltIn): ...


class TrajectoryIDMPolicy(BuiltIn): ...


class TrajectoryNavigation(BuiltIn): ...


class WaypointPolicy(BuiltIn): ...
