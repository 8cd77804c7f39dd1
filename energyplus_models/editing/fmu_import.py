"""The IDF objects with which EnergyPlus's own importer runs an FMI 1.0 unit."""

import re

from energyplus_models.editing.stand_ins.component import CONNECTION, UNLIMITED_FLOW, USER_DEFINED, PlantLink
from energyplus_models.objects import object_text

_IMPORT = "ExternalInterface:FunctionalMockupUnitImport"
_NODE_VARIABLES = {
    "inlet_temperature": "System Node Temperature",
    "mass_flow": "System Node Mass Flow Rate",
    "specific_heat": "System Node Specific Heat",
}


def import_objects(
    file: str, identifier: str, inputs: list[str], outputs: dict[str, float], link: PlantLink | None
) -> str:
    """Return objects to paste into a model. `outputs` has their start values, and `link` the equipment to stand in for.

    A unit with just one stream of fluid becomes a piece of plant equipment. Any other gets objects to fill in.
    """
    on_loop = {"inlet_temperature", "mass_flow"} <= set(inputs) and "outlet_temperature" in outputs
    name, inlet, outlet = identifier, f"{identifier} Inlet Node", f"{identifier} Outlet Node"
    if link:
        name, inlet, outlet = link.equipment, link.inlet, link.outlet
    steps = [f"Paste these objects into a model with one RunPeriod, and run it from the folder that holds {file}."]
    if on_loop:
        steps += [
            f'Delete "{name}".'
            if link
            else "Delete the equipment that the FMU replaces, and give its two nodes below.",
            f'In its Branch and its equipment list, name a {USER_DEFINED} "{name}" in its place.',
        ]
    if not on_loop or set(inputs) - set(_NODE_VARIABLES):
        steps.append(
            "For each input, replace KEY and VARIABLE twice by the output variable of the model that feeds it."
        )
    steps.append("The FMU's outputs are schedules. They follow its inputs by up to two zone time steps.")

    unit = (file, identifier)
    objects: list[tuple[object, ...]] = [("ExternalInterface", "FunctionalMockupUnitImport"), (_IMPORT, file, 0, 0)]
    for variable in inputs:
        source = (inlet, _NODE_VARIABLES[variable]) if on_loop and variable in _NODE_VARIABLES else ("KEY", "VARIABLE")
        objects += [(f"{_IMPORT}:From:Variable", *source, *unit, variable), ("Output:Variable", *source, "Hourly")]
    objects.append(("ScheduleTypeLimits", f"{identifier}_any"))
    # The engine refuses more than one ...:To:Variable for a unit, and its ...:To:Schedule stays at zero.
    for variable, start in outputs.items():
        label = re.sub(r"\W", "_", f"{identifier}_{variable}")
        objects += [
            ("Schedule:Constant", label, f"{identifier}_any", f"{start:g}"),
            (
                f"{_IMPORT}:To:Actuator",
                label,
                label,
                "Schedule:Constant",
                "Schedule Value",
                *unit,
                variable,
                f"{start:g}",
            ),
            ("Output:Variable", label, "Schedule Value", "Hourly"),
        ]
    if on_loop:
        flow = 1000 * (link.volume_flow if link else UNLIMITED_FLOW)
        objects += _equipment(identifier, name, inlet, outlet, flow)
    return "".join(f"! {step}\n" for step in steps) + "\n" + "".join(object_text(*fields) for fields in objects)


def _equipment(prefix: str, name: str, inlet: str, outlet: str, flow: float) -> list[tuple[object, ...]]:
    settings = {
        "Maximum Mass Flow Rate": f"{flow:g}",
        "Mass Flow Rate": f"{flow:g}",
        "Outlet Temperature": f"{prefix}_outlet_temperature",
    }
    modes = ("MeetsLoadWithPassiveCapacity", "ReceivesWhateverFlowAvailable")
    return [
        (USER_DEFINED, name, "", 1, inlet, outlet, *modes, f"{prefix}_manager", f"{prefix}_manager"),
        *(
            ("EnergyManagementSystem:Actuator", f"{prefix}_actuator_{index}", name, CONNECTION, control)
            for index, control in enumerate(settings)
        ),
        (
            "EnergyManagementSystem:Program",
            f"{prefix}_program",
            *(f"SET {prefix}_actuator_{index} = {value}" for index, value in enumerate(settings.values())),
        ),
        (
            "EnergyManagementSystem:ProgramCallingManager",
            f"{prefix}_manager",
            "UserDefinedComponentModel",
            f"{prefix}_program",
        ),
    ]
