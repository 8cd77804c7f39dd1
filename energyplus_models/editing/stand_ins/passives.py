"""Stand in for a pipe or a ground heat exchanger. Neither can be left idle, so it is taken out."""

from dataclasses import replace

from energyplus_models.editing import ems
from energyplus_models.editing.stand_ins import schemes
from energyplus_models.editing.stand_ins.component import (
    CONNECTION,
    NODE_TEMPERATURE,
    UNLIMITED_LOAD,
    USER_DEFINED,
    PlantLink,
    add_passive_stand_in,
    warn_of_sensors,
)
from energyplus_models.idf import Model
from energyplus_models.objects import Object
from energyplus_models.surveying.equipment import FIXED_SOURCE, PASSIVES, Request
from energyplus_models.surveying.loops import (
    Loop,
    Place,
    mentions,
    schemes_of,
)


def instead_of_passive(
    model: Model, equipment: Object, place: Place, loop: Loop, link: PlantLink, capacity: float | None
) -> PlantLink:
    """Put a stand-in where `equipment` was, and return `link` filled in."""
    known = PASSIVES[equipment.kind]
    program, volume_flow = link.program, known.design_flow(equipment)
    own_schemes = [scheme.kind for scheme in schemes_of(model, place)]
    stand_in = replace(place, kind=USER_DEFINED)
    model.remove(equipment)
    for item in model.family(""):
        for index in mentions(item, equipment.kind, equipment.name):
            item.values[index] = USER_DEFINED
    ems.move_switches(model, equipment, USER_DEFINED)
    _replace_sensors(model, equipment, stand_in)

    most = capacity or UNLIMITED_LOAD
    limits: dict[str, object] = {"Maximum Loading Capacity": most, "Optimal Loading Capacity": most}
    if volume_flow:
        density = ems.add_internal(model, f"{program}_density", equipment.name, f"Inlet Density for {CONNECTION}")
        limits |= {"Design Volume Flow Rate": volume_flow, "Maximum Mass Flow Rate": f"{density} * {volume_flow}"}

    points = add_passive_stand_in(model, stand_in, loop, program, capacity, limits)
    if equipment.kind == FIXED_SOURCE:  # Its scheme would ask only for the temperature that it no longer has.
        always = Request.ALWAYS
        return replace(
            link,
            points=points,
            request=always,
            locked_request=always,
            sink=True,
            volume_flow=volume_flow or link.volume_flow,
        )
    if not volume_flow:
        return replace(link, points=points, sink=known.sink, from_setpoint=True)
    request = Request.WITH_LOAD if set(own_schemes) & set(schemes.BY_LOAD) else Request.ALWAYS
    return replace(
        link, points=points, request=request, locked_request=request, sink=known.sink, volume_flow=volume_flow
    )


def _replace_sensors(model: Model, equipment: Object, stand_in: Place) -> None:
    """Turn the EMS sensors of equipment that is gone to its nodes, or else to a schedule of zeros."""
    at_nodes = {
        "INLET TEMPERATURE": (stand_in.inlet, NODE_TEMPERATURE),
        "OUTLET TEMPERATURE": (stand_in.outlet, NODE_TEMPERATURE),
        "MASS FLOW RATE": (stand_in.outlet, "System Node Mass Flow Rate"),
    }
    left = []
    for sensor, variable in ems.sensors_on(
        model, equipment, ("Ground", "Pond", "Pipe", "Plant Temperature Source")
    ).items():
        source = next((source for ending, source in at_nodes.items() if variable.endswith(ending)), None)
        ems.redirect(sensor, *(source or (model.constant_schedule(0), "Schedule Value")))
        left += [] if source else [sensor.name]
    warn_of_sensors(model, equipment, left)
