"""Shading, and constructions with a source of heat in them."""

from collections import Counter, defaultdict

from energyplus_models.objects import number, same
from energyplus_models.opening.conversion.drafts import Conversion, Draft

_WINDOWS = ("FenestrationSurface:Detailed", "Window", "GlazedDoor")
_SURFACES = "BuildingSurface:Detailed Wall:* Roof RoofCeiling:Detailed Ceiling:* Floor:*"
_USUAL_TUBE_SPACING = 0.15  # m. What the engine sized with when the given spacing was out of range.


def controls_list_windows(conversion: Conversion) -> None:
    """Windows named their shading control. Now each zone has a control that names its windows."""
    controls = conversion.named("WindowProperty:ShadingControl")
    daylighting = {draft["zone_name"].upper(): draft["name"] for draft in conversion.of("Daylighting:Controls")}
    windows = _controlled_windows(conversion, controls)
    zones_of_control = Counter(control for control, _ in windows)
    controls_of_zone: Counter[str] = Counter()
    for (control, zone), names in windows.items():
        controls_of_zone[zone] += 1
        name = control["name"] if zones_of_control[control] == 1 else f"{control['name']}-{zone}"
        dims_glass = same(control["shading_type"], "SwitchableGlazing")
        together = dims_glass and same(control["shading_control_type"], "MeetDaylightIlluminanceSetpoint")
        groups = [{"fenestration_surface_name": window} for window in names]
        new = conversion.add("WindowShadingControl", control, groups, **control.fields)
        new["name"], new["zone_name"] = name, zone
        new["construction_with_shading_name_"] = new.take("construction_with_shading_name")
        new["shading_control_sequence_number"] = controls_of_zone[zone]
        new["daylighting_control_object_name"] = daylighting.get(zone, "")
        new["multiple_surface_control_type"] = "Group" if together else "Sequential"
    for control in conversion.of("WindowProperty:ShadingControl"):
        if control not in zones_of_control:
            conversion.warn(control, "no window uses this control, so it is left out.")
        conversion.remove(control)


def _controlled_windows(conversion: Conversion, controls: dict[str, Draft]) -> dict[tuple[Draft, str], list[str]]:
    """Return the names of the windows of each control and zone."""
    surfaces = conversion.named(_SURFACES)
    windows = defaultdict(list)
    for window in (draft for draft in conversion.drafts() if draft.kind in _WINDOWS):
        if not (control := window.take("shading_control_name")):
            continue
        surface = window["building_surface_name"]
        for name, known in ((control, controls), (surface, surfaces)):
            if name.upper() not in known:
                raise conversion.refusal(window, f'it refers to "{name}", which is not there. Mend that name.')
        zone = surfaces[surface.upper()]["zone_name"].upper()
        windows[controls[control.upper()], zone].append(window["name"])
    return windows


def split_internal_sources(conversion: Conversion) -> None:
    """A construction with a source has become a plain construction, and a property that refers to it."""
    kept_names = ("temperature_calculation_requested_after_layer_number", "dimensions_for_the_ctf_calculation")
    for construction in conversion.of("Construction:InternalSource"):
        conversion.retype(construction, "Construction")
        conversion.add(
            "ConstructionProperty:InternalHeatSource",
            construction,
            name=f"{construction['name']} Heat Source",
            construction_name=construction["name"],
            thermal_source_present_after_layer_number=construction.take("source_present_after_layer_number"),
            **{field: construction.take(field) for field in kept_names},
            tube_spacing=construction.take("tube_spacing"),
            two_dimensional_temperature_calculation_position=construction.take(
                "two_dimensional_temperature_calculation_position"
            ),
        )


def plausible_tube_spacing(conversion: Conversion) -> None:
    """The spacing now has limits, even where conduction is in one dimension and does not depend on it."""
    for source in conversion.of("ConstructionProperty:InternalHeatSource"):
        spacing = number(source["tube_spacing"]) or 0
        if number(source["dimensions_for_the_ctf_calculation"]) == 1 and not 0.01 <= spacing <= 1:
            source["tube_spacing"] = _USUAL_TUBE_SPACING
            conversion.warn(source, f"tube_spacing must now be 0.01 to 1 m, and is set to {_USUAL_TUBE_SPACING} m.")


def one_absorptance(conversion: Conversion) -> None:
    """A material's inside face can have no absorptances of its own."""
    for material, holder, field in conversion.given("Material Material:NoMass", ".*_inside_face"):
        outside = field.removesuffix("_inside_face")
        default = material.origin.definition.describe(outside)["default"]
        if number(holder[field]) != number(material[outside] or default):
            raise conversion.refusal(material, f"both faces must have one {outside}. Leave {field} blank.")
        material.take(field)
