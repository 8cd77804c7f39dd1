"""Make a field's flow follow its number of boreholes."""

from typing import Any

from cosim.errors import InputError
from cosim.master.graph import Node, Source
from cosim.plant.helpers import Junction
from cosim.simulation import assemble
from cosim.systems.ground.sizer import Sizer
from fmu.hydronics.pump import Pump


class Flow:
    """The overrides that give each borehole `per_borehole` kg/s. With None, the study's own flow stays."""

    def __init__(self, sizer: Sizer, per_borehole: float | None) -> None:
        self._key, self._per_borehole = f"components.{sizer.name}", per_borehole
        inputs = sizer.study.components[sizer.name].inputs
        piped = "inlet" in inputs or isinstance(inputs.get("inlet_temperature"), str)
        self._is_missing = "mass_flow" not in inputs and not piped
        self._pumps: dict[str, Pump] = {}
        if per_borehole and not self._is_missing:
            nodes = {node.name: node for node in assemble(sizer.study).plant.nodes}
            source = nodes[sizer.name].sources["mass_flow"]
            self._pumps = _pumps(source, nodes, sizer.study.name) if isinstance(source, str) else {}

    def for_boreholes(self, count: int) -> dict[str, Any]:
        if self._per_borehole is None:
            return {}
        total = count * self._per_borehole
        changes = {f"{self._key}.design_mass_flow": total}
        if not self._pumps:
            return changes | {f"{self._key}.inputs.mass_flow": total}
        scale = total / sum(pump.design_mass_flow for pump in self._pumps.values())
        for name, pump in self._pumps.items():
            for setting in ("design_mass_flow", "design_power"):
                changes |= {f"components.{name}.{setting}": scale * value} if (value := getattr(pump, setting)) else {}
        return changes

    def if_missing(self, count: int) -> dict[str, Any]:
        return self.for_boreholes(count) if self._is_missing else {}


def _pumps(source: Source, nodes: dict[str, Node], study: str) -> dict[str, Pump]:
    node = nodes.get(str(source).partition(".")[0])
    if node and isinstance(node.slave, Pump):
        return {node.name: node.slave}
    if node and isinstance(node.slave, Junction):
        return _pumps(node.sources["first_flow"], nodes, study) | _pumps(node.sources["second_flow"], nodes, study)
    raise InputError(
        f"{study}, sizing.plot.mass_flow_per_borehole: the field's flow comes from {source}, which is not a pump. "
        "Remove it, and that flow is shared among the boreholes."
    )
