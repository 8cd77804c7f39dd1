"""Draft `[sizing]`, `[economics]` and `[sweep]`, so that `size` and `sweep` work on the study as it is."""

from cosim.starter.draft import Draft
from cosim.starter.field import Field
from cosim.starter.first_size import YEARS

_HEAT_PUMP_PRICE = 0.5  # For each W, installed with its pump.
_DRILLING_PRICE = 60.0  # For each m.
_TARIFFS = {
    "electricity": ({"price": 0.20, "co2": 0.30}, "a kWh"),
    "gas": (
        {"price": 0.90, "co2": 2.0, "heating_value": 11.0},
        "a m3 of 11 kWh, by the gross value as the engine has it",
    ),
    "other_fuels": ({"price": 0.10, "co2": 0.26}, "a kWh"),
    "district": ({"price": 0.10, "co2": 0.18}, "a kWh of district heat or cooling, and of ideal loads"),
}
_LENGTHS = (0.8, 1.0, 1.2)


def draft_analyses(draft: Draft, field: Field, capacities: list[str], is_new: bool) -> None:
    """Add the three sections. `capacities` name the heat pumps' sizes, and a field that `is_new` must be drilled."""
    draft.comment("`geocosim size` finds the length that keeps the field's outlet within these limits, in C.")
    limits = dict(zip(("min_outlet_temperature", "max_outlet_temperature"), field.limits, strict=True))
    draft.table("sizing", {"component": "field", "years": YEARS, **limits})

    draft.comment("Every price, rate and CO2 factor (in kg) below is assumed. Put in your own.")
    settings: dict[str, object] = {"currency": "EUR", "years": YEARS, "discount_rate": 0.03}
    remarks = {"discount_rate": "assumed", "drilling": "assumed, a metre"}
    settings |= {"drilling": _DRILLING_PRICE} if is_new else {}
    for capacity in capacities:
        key = f"investment.{capacity.split('.')[1]}"
        settings[key], remarks[key] = {"price": _HEAT_PUMP_PRICE, "per": capacity}, "assumed, a W"
    for fuel, (tariff, unit) in _TARIFFS.items():
        settings[fuel], remarks[fuel] = tariff, f"assumed, {unit}"
    draft.table("economics", settings, remarks)
    remarks = {"model": "the model as you gave it; both sides are billed for the whole building"}
    remarks["investment"] = "assumed; in a new building, the price of the plant that you no longer need"
    draft.table("economics.baselines.existing", {"model": True, "investment": 0}, remarks)

    draft.comment("`geocosim sweep` runs these variants and ranks them.")
    lengths = [round(share * field.length, 1) for share in _LENGTHS]
    draft.table("sweep", {"rank_by": "npv", 'grid."components.field.length"': lengths})
