"""Have the engine's meters written, with the plant's energy on them and replaced equipment's off."""

from collections.abc import Iterable
from dataclasses import dataclass

from energyplus_models.editing import ems
from energyplus_models.engine import Point
from energyplus_models.idf import Model
from energyplus_models.meters import BOUGHT, ELECTRICITY, FUELS, GAS, SOLD
from energyplus_models.surveying.equipment import Use

PLANT_METERS = (
    *((ELECTRICITY, end_use) for end_use in ("Heating", "Cooling", "Pumps", "Fans", "WaterSystems")),
    (GAS, "WaterSystems"),
)
"""The resources and end uses under which a plant's energy can be booked."""


@dataclass(frozen=True)
class Posting:
    """An EMS variable whose value, in J for each system step, is added to a meter.

    One with `removed` takes off the sum of those variables, as far as the engine has them. Any other is the plant's.
    """

    resource: str
    end_use: str
    point: Point
    removed: tuple[Point, ...] = ()


def add_postings(model: Model, replaced: Iterable[Use], with_plant: bool) -> list[Posting]:
    """Return a posting for each meter of the replaced equipment, and `with_plant` for each of `PLANT_METERS`."""
    removed: dict[tuple[str, str], list[Point]] = {}
    for use in dict.fromkeys(replaced):
        removed.setdefault((use.resource, use.end_use), []).append(Point("variable", (use.variable, use.key)))
    postings = [_add(model, "Plant", *meter, ()) for meter in PLANT_METERS if with_plant]
    return postings + [_add(model, "Replaced", *meter, tuple(points)) for meter, points in removed.items()]


def _add(model: Model, title: str, resource: str, end_use: str, removed: tuple[Point, ...]) -> Posting:
    variable = f"geocosim_{title}_{end_use}_{resource}"
    ems.add_globals(model, [variable])
    model.add(
        "EnergyManagementSystem:MeteredOutputVariable",
        name=f"geocosim {title} {end_use} {resource} Energy",
        ems_variable_name=variable,
        update_frequency="SystemTimestep",
        resource_type=resource,
        group_type="Plant",
        end_use_category=end_use,
        end_use_subcategory=f"geocosim {title.lower()}",
        units="J",
    )
    return Posting(resource, end_use, Point("global", (variable,)), removed)


def request_meters(model: Model) -> None:
    """Have the engine write what `read_meters` reads. A meter that the model cannot have would draw a warning."""
    text = model.text().lower()
    draws_district = any(word in text for word in ("idealloads", "wateruse:"))
    resources = [name for name in FUELS if name.lower() in text or (draws_district and FUELS[name] == "district")]
    requests = {f"{name}:Facility": "Daily" for name in (ELECTRICITY, BOUGHT, SOLD, *resources)} | {"*": "RunPeriod"}
    for meter, frequency in [*requests.items(), *((f"{name}:Facility", "Hourly") for name in (ELECTRICITY, BOUGHT))]:
        model.add("Output:Meter:MeterFileOnly", key_name=meter, reporting_frequency=frequency)
    for control in model.objects("OutputControl:Files"):
        control["output_mtr"] = "Yes"
