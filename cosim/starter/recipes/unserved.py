"""Whatever else heats or cools: it stays as it is, and a note says so."""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import Design, Proposal, Site

_KINDS = {
    "works with steam": ("Boiler:Steam", "DistrictHeating:Steam"),
    "stores ice": ("ThermalStorage:Ice:", "Coil:Cooling:DX:SingleSpeed:ThermalStorage"),
    "heats by radiation": ("ZoneHVAC:HighTemperatureRadiant", "ZoneHVAC:LowTemperatureRadiant:Electric"),
    "is of a kind that no recipe serves": (
        "ChillerHeater:",
        "CentralHeatPumpSystem",
        "HeatPump:AirToWater",
        "Coil:UserDefined",
        "PlantComponent:UserDefined",
        "ZoneHVAC:ForcedAir:UserDefined",
        "ZoneHVAC:HybridUnitaryHVAC",
        "EvaporativeCooler:",
    ),
}


def propose(site: Site) -> Iterator[Proposal]:
    for reason, kinds in _KINDS.items():
        if items := site.model.family(*kinds):
            others = f" So are {len(items) - 1} more such objects." if items[1:] else ""
            yield Proposal([], partial(_draft, f"{items[0]} {reason}, and is left as it is.{others}"))


def _draft(note: str, design: Design) -> None:
    design.draft.note(note)
