"""Price a simulated plant against its baselines, year by year."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.analysis.economics import appraise_flows, block_cost, growth, present_values
from cosim.errors import InputError, suggest
from cosim.results.folder import Results
from cosim.results.hours import COOLING, ELECTRICITY, HEATING
from cosim.study.analyses import Baseline, Economics, Item, Tariff
from cosim.study.loading import Study
from fmu.ground import Borefield
from fmu.slave.contract import Array


@dataclass(frozen=True)
class _Case:
    """What a plant costs. Energies are in kWh, with a row for each year and a column for each month."""

    investment: dict[str, float]
    upkeep: float
    bought: Array
    sold: Array
    gas: Array


def check_economics(study: Study, roles: set[str | None]) -> None:
    """Refuse before the run what could not be priced after it. `roles` are those of the plant's outputs."""
    settings = study.sections.economics
    if settings is None:
        return
    _investment(study, settings.investment)
    needs = {"electricity": bool(roles & {*ELECTRICITY, "generation"}), "gas": "gas" in roles}
    for name, baseline in settings.baselines.items():
        _investment(study.changed(baseline.set or {}), baseline.investment or {})
        if not baseline.set and not roles & {*HEATING, "hot_water", *COOLING}:
            raise InputError(
                f"{study.name}, economics.baselines.{name}: the plant gives no heating or cooling "
                "for a boiler and a chiller to match. Describe the baseline with `set`."
            )
        needs[baseline.heating_fuel] |= bool(baseline.heating_efficiency)
        needs["electricity"] |= bool(baseline.cooling_cop)
    for fuel, needed in needs.items():
        if needed and getattr(settings, fuel) is None:
            raise InputError(f"{study.name}, economics.{fuel}.price: is missing, and {fuel} is used. Give it.")


def add_economics(study: Study, results: Results, simulate: Callable[[Study], Results]) -> None:
    """Add the section `economics` to the results' summary. `simulate` runs a baseline that is a changed study."""
    settings, summary = study.sections.economics, results.summary
    if settings is None:
        return
    simulated = sum(year["hours"] >= 8760 for year in summary["yearly"])
    if not simulated:
        summary["warnings"].append("The economics were left out, because they need a study of at least one year.")
        return
    years = settings.years or simulated
    if years > simulated:
        summary["notes"].append(f"Economics: year {simulated} of the simulation stands for each of the later years.")
    plant = _simulated_case(study, results, years)
    comparisons = {}
    for name, baseline in settings.baselines.items():
        if baseline.set:
            changed = study.changed(baseline.set)
            theirs = simulate(changed)
            summary["warnings"] += [f"Baseline {name}: {warning}" for warning in theirs.warnings]
            case = _simulated_case(changed, theirs, years, baseline)
        else:
            case = _conventional_case(study, results, years, baseline, summary["warnings"])
        comparisons[name] = _compare(settings, plant, case)
    if summary["overall"].get("unmet_load", 0) > 0.01 * sum(
        summary["overall"].get(mode, 0) for mode in ("heating", "cooling")
    ):
        summary["warnings"].append("Over 1 % of the load is unmet, and the economics put no price on that.")
    first = next(iter(comparisons))
    headline = {key: value for key, value in comparisons[first].items() if key != "yearly"}
    summary["economics"] = {"currency": settings.currency, "years": years, "baseline": first, **headline}
    summary["economics"] |= {"investment": plant.investment, "baselines": comparisons}


def _power(results: Results, *roles: str) -> Array:
    return results.total(name for name, role in results.summary["roles"].items() if role in roles)


def _monthly(results: Results, power: Array, years: int) -> Array:
    """Return kWh by year of the study and month. Later years repeat the last whole one."""
    calendar = results.calendar
    starts = calendar.year_starts()
    energies = np.zeros((len(starts) - 1, 12))
    cells = (
        np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
        np.array([date.month - 1 for date in calendar.dates]),
    )
    np.add.at(energies, cells, power.reshape(-1, 24).sum(axis=1) / 1000)
    return np.asarray(energies[np.minimum(np.arange(years), (np.diff(starts) >= 365).sum() - 1)])


def _investment(study: Study, items: Mapping[str, Item]) -> dict[str, float]:
    numbers = {
        f"components.{name}.{key}": value
        for name, component in study.components.items()
        for key, value in component.settings
        if isinstance(value, int | float)
    }
    for name, item in items.items():
        if item.per is not None and item.per not in numbers:
            problem = f'"{item.per}" is not a numeric setting.{suggest(item.per, numbers)}'
            raise InputError(f"{study.name}, economics.investment.{name}.per: {problem}")
    return {name: item.price * numbers.get(item.per or "", 1) for name, item in items.items()}


def _simulated_case(study: Study, results: Results, years: int, baseline: Baseline | None = None) -> _Case:
    settings = study.sections.economics
    if settings is None or results.calendar.hours < 8760:
        raise InputError(f"{study.name}, economics.baselines: a baseline must keep the economics and a whole year.")
    own = baseline.investment if baseline else None
    investment = _investment(study, settings.investment if own is None else own)
    for name, component in study.components.items():
        if settings.drilling and isinstance(field := component.settings, Borefield):
            investment[f"drilling of {name}"] = field.count() * float(block_cost(field.length, settings.drilling))
    net = _power(results, *ELECTRICITY) - _power(results, "generation")
    flows = (net.clip(min=0), (-net).clip(min=0), _power(results, "gas"))
    upkeep = settings.upkeep if baseline is None or baseline.upkeep is None else baseline.upkeep
    bought, sold, gas = (_monthly(results, flow, years) for flow in flows)
    return _Case(investment, upkeep, bought, sold, gas)


def _conventional_case(study: Study, results: Results, years: int, baseline: Baseline, warnings: list[str]) -> _Case:
    use = {fuel: np.zeros((years, 12)) for fuel in ("gas", "electricity", "sold")}
    duties = (
        ("heating", baseline.heating_fuel, baseline.heating_efficiency),
        ("cooling", "electricity", baseline.cooling_cop),
    )
    for mode, fuel, efficiency in duties:
        delivered = _monthly(
            results, _power(results, *(COOLING if mode == "cooling" else (*HEATING, "hot_water"))), years
        )
        if efficiency:
            use[fuel] += delivered / efficiency
        elif delivered.any():
            warnings.append(f"The plant gives {mode}, but a baseline has no efficiency for it, and so gives none.")
    investment = _investment(study, baseline.investment or {})
    return _Case(investment, baseline.upkeep or 0.0, use["electricity"], use["sold"], use["gas"])


def _running(settings: Economics, case: _Case) -> tuple[Array, Array | None]:
    """Return each year's cost, and its CO2 in kg unless a fuel that is used has no factor."""
    years, rule = len(case.bought), settings.escalation_rule
    cost, co2, known = case.upkeep * growth(years, settings.inflation, "compound"), np.zeros(years), True
    fuels: list[tuple[Tariff, Array, Array, float]] = []
    if settings.electricity:
        fuels.append((settings.electricity, case.bought, case.sold, settings.electricity.sale_price))
    if settings.gas:
        fuels.append((settings.gas, case.gas / settings.gas.heating_value, 0 * case.gas, 0.0))
    for tariff, bought, sold, sale_price in fuels:
        bills = (block_cost(bought, tariff.price) - sale_price * sold).sum(axis=1)
        cost = cost + bills * growth(years, tariff.escalation, rule)
        co2 += (tariff.co2 or 0.0) * (bought - sold).sum(axis=1)
        known &= tariff.co2 is not None or not (bought - sold).any()
    return cost, co2 if known else None


def _compare(settings: Economics, plant: _Case, baseline: _Case) -> dict[str, Any]:
    (cost, co2), (their_cost, their_co2) = _running(settings, plant), _running(settings, baseline)
    extra, savings = sum(plant.investment.values()) - sum(baseline.investment.values()), their_cost - cost
    rate = (1 + settings.discount_rate) * (1 + settings.inflation) - 1
    columns = {
        "cost": cost,
        "baseline_cost": their_cost,
        "saving": savings,
        "present_value": present_values(savings, rate),
    }
    return {
        **appraise_flows(extra, savings, rate)._asdict(),
        "extra_investment": extra,
        "first_year_saving": float(savings[0]),
        "co2_saved": None if co2 is None or their_co2 is None else float((their_co2 - co2).sum()),
        "yearly": [
            {"year": year + 1, **{name: float(column[year]) for name, column in columns.items()}}
            for year in range(len(savings))
        ],
    }
