"""What a solar plant's components take from each other without being told."""

from collections.abc import Iterator
from typing import Any

from cosim.errors import suggest
from cosim.extension.system import Component, Components
from fmu.slave import SettingError

_FROM_WEATHER = ("air_temperature", "wind_speed")
_LIMITS = {
    "differential_controller": [("cold_temperature", "high_limit")],
    "solar_controller": [("tank_temperature", "high_limit"), ("ground_temperature", "ground_limit")],
    "thermostat_controller": [("temperature", "setpoint")],
}
"""The sensors of each controller, each with the setting above which it switches off."""


def complete_solar(components: Components) -> None:
    """Connect certified collectors to their planes, and hand each controller's limits to what must hold them."""
    for name, item in components.items():
        if plane := item.kind.startswith("certified_") and getattr(item.settings, "plane", None):
            _face(name, item, plane, components)
        for sensor, limit in _LIMITS.get(item.kind, ()):
            if getattr(item.settings, "mode", "heating") == "heating":
                for source in item.sources(sensor):
                    _hold_limit(name, source, getattr(item.settings, limit), components)


def _face(name: str, collector: Component, plane: str, components: Components) -> None:
    planes = [other for other, item in components.items() if item.kind == "plane"]
    if plane not in planes:
        raise SettingError(
            f"components.{name}.plane", f'"{plane}" is not a plane of the study.{suggest(plane, planes)}'
        )
    settings: Any = collector.settings
    wanted = ["irradiance", "sky_irradiance", "ground_irradiance", "air_temperature"]
    for key in wanted + [key for key, needed in settings.needs().items() if needed]:
        collector.inputs.setdefault(key, f"{'weather' if key in _FROM_WEATHER else plane}.{key}")


def _hold_limit(controller: str, sensed: str, limit: float, components: Components) -> None:
    """A controller switches between steps.

    Within one, the coil or the exchanger that its pump feeds stops at the limit.
    """
    for name, item in components.items():
        if item.kind == "water_tank" and sensed.partition(".")[0] == name:
            ways = {"coil_inlet": "coil_limit", "upper_coil_inlet": "upper_coil_limit"}
        elif item.kind == "heat_exchanger" and sensed.removesuffix("_temperature") in item.sources("cold_inlet"):
            ways = {"hot_inlet": "cold_inlet_limit"}
        else:
            continue
        for inlet, setting in ways.items():
            signals = [source for other in _upstream(item, inlet, components) for source in other.sources("signal")]
            if getattr(item.settings, setting) is None and {source.partition(".")[0] for source in signals} == {
                controller
            }:
                item.change(**{setting: limit})


def _upstream(start: Component, inlet: str, components: Components) -> Iterator[Component]:
    """Yield the pumps that feed an inlet."""
    waiting, seen = start.sources(inlet), set[str]()
    while waiting:
        owner, _, outlet = waiting.pop().partition(".")
        if (item := components.get(owner)) is None or f"{owner}.{outlet}" in seen:
            continue
        seen.add(f"{owner}.{outlet}")
        if item.kind == "pump":
            yield item
        else:
            waiting += item.sources(outlet.replace("outlet", "inlet"), "inlet")
