"""Price a simulated plant against its baselines, year by year."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cosim.economics.cash_flow import appraise_flows, block_cost, growth, present_values, renewals
from cosim.errors import InputError, suggest
from cosim.extension.hours import COOLING, ELECTRICITY, HEATING
from cosim.loading.study import Study
from cosim.results.folder import Results
from cosim.results.whole_building import FUELS
from cosim.signals.series import Series
from cosim.study.analyses import Baseline, Economics, Item, Tariff
from energyplus_models.meters import Meters
from fmu.slave.contract import Array

_JOULES_PER_KWH = 3.6e6
_LEAST_POWER = 1e-3  # W. Less is what the solution of a loop leaves over.


@dataclass(frozen=True)
class _Case:
    """What a plant costs. Energies are in kWh, with a row for each year and a column for each month.

    Gas is in m3. `gas_co2` is each year's, if the plant knows its fuel; `renewals` are in the first year's prices.
    """

    investment: dict[str, float]
    renewals: Array
    upkeep: float
    bought: Array
    sold: Array
    gas: Array
    gas_co2: Array | None = None
    others: dict[str, Array] = field(default_factory=dict)
    """A whole building's `other_fuels` and `district`."""
    by_the_hour: Array | float = 0.0
    """What its electricity costs in each year at the `hourly_price`."""


def check_economics(study: Study, roles: set[str | None], is_baseline: bool = False) -> None:
    """Refuse before the run what could not be priced after it. `roles` are those of the plant's outputs."""
    settings = study.sections.economics
    if settings is None:
        return
    _investment(study, {} if is_baseline else settings.investment)
    signals = [f"{name}.{key}" for name, series in study.having(Series).items() for key in series.signals]
    if settings.electricity and (signal := settings.electricity.hourly_price) and signal not in signals:
        problem = f'"{signal}" is not a signal of a series.{suggest(signal, signals)}'
        raise InputError(f"{study.name}, economics.electricity.hourly_price: {problem}")
    needs = {"electricity": bool(roles & {*ELECTRICITY, "generation"}), "gas": "gas" in roles}
    for name, baseline in () if is_baseline else settings.baselines.items():
        for other in set(baseline.without) - set(study.components):
            problem = f'there is no component "{other}".{suggest(other, study.components)}'
            raise InputError(f"{study.name}, economics.baselines.{name}.without: {problem}")
        own = settings.investment if baseline.investment is None and baseline.set else baseline.investment
        _investment(study.changed(baseline.set or {}), own or {})
        if not (baseline.set or baseline.model) and not roles & {*HEATING, "hot_water", *COOLING}:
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
        summary["notes"].append("The economics were left out, because they need a study of at least one year.")
        return
    baselines = {name: item for name, item in settings.baselines.items() if results.sides or not item.model}
    for name in sorted(settings.baselines.keys() - baselines.keys()):
        cause = "the model fails as it is" if study.sections.compares else "building.compare is false"
        summary["notes"].append(f"The baseline {name} was left out, because {cause}.")
    if not baselines:
        return
    years = settings.years or simulated
    if years > simulated:
        summary["notes"].append(f"Economics: year {simulated} of the simulation stands for each of the later years.")
    plant = _simulated_case(study, results, years)
    comparisons = {}
    for name, baseline in baselines.items():
        if baseline.model:
            comparisons[name] = _against_model(study, settings, results, plant, baseline)
            continue
        if baseline.set:
            changed = study.changed(baseline.set)
            theirs = simulate(changed)
            summary["warnings"] += [f"Baseline {name}: {warning}" for warning in theirs.warnings]
            case = _simulated_case(changed, theirs, years, baseline)
        else:
            case = _conventional_case(study, settings, results, years, baseline, summary["warnings"])
        comparisons[name] = _compare(settings, plant, case)
    first = next(iter(comparisons))
    headline = {key: value for key, value in comparisons[first].items() if key != "yearly"}
    summary["economics"] = {"currency": settings.currency, "years": years, "baseline": first, **headline}
    summary["economics"] |= {"investment": plant.investment, "baselines": comparisons}


def life_cycle_cost(study: Study, results: Results) -> float:
    """Return the plant's investment and the present value of its running, with no baseline."""
    settings = study.sections.economics
    assert settings, "only a study with prices has a cost"
    case = _simulated_case(study, results, settings.years or max(results.calendar.hours // 8760, 1))
    return sum(case.investment.values()) + float(
        present_values(_running(settings, case)[0], settings.nominal_rate).sum()
    )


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


def _by_the_hour(settings: Economics, results: Results, net_power: Array, years: int) -> Array | float:
    if not (settings.electricity and (signal := settings.electricity.hourly_price)):
        return 0.0
    return np.asarray(_monthly(results, net_power.clip(min=0) * results.total([signal]), years).sum(axis=1))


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
    return {name: item.cost(numbers.get(item.per or "", 1)) for name, item in items.items()}


def _renewals(items: Mapping[str, Item], costs: Mapping[str, float], years: int) -> Array:
    return sum((costs[name] * renewals(item, years) for name, item in items.items()), np.zeros(years))


def _gas_volume(settings: Economics, energy: Array) -> Array:
    return energy / settings.gas.heating_value if settings.gas else energy


def _burnt(settings: Economics, results: Results, years: int) -> tuple[Array, Array | None]:
    """Return the gas in m3, and its CO2 if all of it is known. A burner may report both from its own gas."""
    roles = results.summary["roles"]
    owners = {role: {name.partition(".")[0] for name in roles if roles[name] == role} for role in ("gas_volume", "co2")}

    def energy_of_others(role: str) -> Array:
        names = [name for name in roles if roles[name] == "gas" and name.partition(".")[0] not in owners[role]]
        return _monthly(results, results.total(names), years)

    def amount(role: str) -> Array:
        return _JOULES_PER_KWH * _monthly(results, _power(results, role), years)

    volume = amount("gas_volume") + _gas_volume(settings, energy_of_others("gas_volume"))
    return volume, None if energy_of_others("co2").any() else amount("co2").sum(axis=1)


def _simulated_case(study: Study, results: Results, years: int, baseline: Baseline | None = None) -> _Case:
    settings = study.sections.economics
    if settings is None or results.calendar.hours < 8760:
        raise InputError(f"{study.name}, economics.baselines: a baseline must keep the economics and a whole year.")
    own = baseline.investment if baseline else None
    items = settings.investment if own is None else own
    investment = _investment(study, items)
    for system in study.systems:
        investment |= system.prices(study.components, settings) if system.prices else {}
    net = _power(results, *ELECTRICITY, "withheld") - _power(results, "generation")
    net[np.abs(net) < _LEAST_POWER] = 0.0
    upkeep = settings.upkeep if baseline is None or baseline.upkeep is None else baseline.upkeep
    bought, sold = (_monthly(results, flow.clip(min=0), years) for flow in (net, -net))
    burnt = _burnt(settings, results, years)
    return _Case(
        investment,
        _renewals(items, investment, years),
        upkeep,
        bought,
        sold,
        *burnt,
        {},
        _by_the_hour(settings, results, net, years),
    )


def _conventional_case(
    study: Study, settings: Economics, results: Results, years: int, baseline: Baseline, warnings: list[str]
) -> _Case:
    use = {fuel: np.zeros(results.calendar.hours) for fuel in ("gas", "electricity")}
    duties = (
        ("heating", baseline.heating_fuel, baseline.heating_efficiency),
        ("cooling", "electricity", baseline.cooling_cop),
    )
    for mode, fuel, efficiency in duties:
        delivered = _power(results, *(COOLING if mode == "cooling" else (*HEATING, "hot_water")))
        if efficiency:
            use[fuel] += delivered / efficiency
        elif delivered.any():
            warnings.append(f"The plant gives {mode}, but a baseline has no efficiency for it, and so gives none.")
    investment = _investment(study, baseline.investment or {})
    again, bought = (
        _renewals(baseline.investment or {}, investment, years),
        _monthly(results, use["electricity"], years),
    )
    gas, hourly = (
        _gas_volume(settings, _monthly(results, use["gas"], years)),
        _by_the_hour(settings, results, use["electricity"], years),
    )
    return _Case(investment, again, baseline.upkeep or 0.0, bought, 0 * bought, gas, by_the_hour=hourly)


def _against_model(
    study: Study, settings: Economics, results: Results, plant: _Case, baseline: Baseline
) -> dict[str, Any]:
    """Bill both sides for the whole building, and add each side's cost and CO2 to the summary."""
    assert results.sides, "a study with such a baseline compares"
    years, items = len(plant.bought), baseline.investment or {}
    investment = _investment(study, items)
    existing = replace(
        plant, investment=investment, renewals=_renewals(items, investment, years), upkeep=baseline.upkeep or 0.0
    )
    before, after = (side.meters for side in results.sides)
    # The meters have the plant's electricity of the live days. Replayed years differ from those by the plant's own.
    used, live_hours = _power(results, *ELECTRICITY), 24 * len(after.daily["bought"])
    later = used - np.resize(used[:live_hours], len(used)) - _power(results, "generation")
    cases = {
        "before": _metered(settings, results, existing, before, np.zeros(len(used))),
        "after": _metered(settings, results, plant, after, later),
    }
    for name, case in cases.items():
        cost, co2 = _running(settings, replace(case, upkeep=0.0, renewals=np.zeros(years)))
        results.summary["whole_building"][name] |= {
            "cost": float(cost[0]),
            "co2": None if co2 is None else float(co2[0]),
        }
    for fuel in FUELS:
        if getattr(settings, fuel) is None and (before.daily[fuel].any() or after.daily[fuel].any()):
            warning = f"The building uses {fuel.replace('_', ' ')}, which is not billed. Give economics.{fuel}.price."
            results.summary["warnings"].append(warning)
    return _compare(settings, cases["after"], cases["before"])


def _metered(settings: Economics, results: Results, case: _Case, meters: Meters, more_power: Array) -> _Case:
    """Return a case with a whole building's energies, and with `more_power` bought in each hour."""
    years = len(case.bought)

    def power(name: str) -> Array:
        return np.resize(np.repeat(meters.daily[name] * 1000 / 24, 24), len(more_power))

    def monthly(flow: Array) -> Array:
        return _monthly(results, flow, years)

    net = monthly(power("bought") + more_power)
    return replace(
        case,
        bought=net.clip(min=0),
        sold=monthly(power("sold")) - net.clip(max=0),
        gas=_gas_volume(settings, monthly(power("gas"))),
        gas_co2=None,
        by_the_hour=_by_the_hour(
            settings, results, np.resize(1000 * meters.hourly_bought, len(more_power)) + more_power, years
        ),
        others={fuel: monthly(power(fuel)) for fuel in ("other_fuels", "district")},
    )


def _running(settings: Economics, case: _Case) -> tuple[Array, Array | None]:
    """Return each year's cost, and its CO2 in kg unless a fuel that is used has no factor."""
    years, rule = len(case.bought), settings.escalation_rule
    cost = (case.upkeep + case.renewals) * growth(years, settings.inflation, "compound")
    co2, known = np.zeros(years), True
    fuels: list[tuple[Tariff, Array, Array, float, Array | None]] = []
    if settings.electricity:
        fuels.append((settings.electricity, case.bought, case.sold, settings.electricity.sale_price, None))
    if settings.gas:
        fuels.append((settings.gas, case.gas, 0 * case.gas, 0.0, case.gas_co2))
    for fuel, energy in case.others.items():
        if price := getattr(settings, fuel):
            fuels.append((price, energy, 0 * energy, 0.0, None))
    for tariff, bought, sold, sale_price, own_co2 in fuels:
        bills = (block_cost(bought, tariff.price) - sale_price * sold).sum(axis=1)
        bills = bills + (case.by_the_hour if tariff is settings.electricity else 0.0)
        cost = cost + bills * growth(years, tariff.escalation, rule)
        if tariff.co2 is None and own_co2 is not None:
            co2 += own_co2
        else:
            co2 += (tariff.co2 or 0.0) * (bought - sold).sum(axis=1)
            known &= tariff.co2 is not None or not (bought - sold).any()
    return cost, co2 if known else None


def _compare(settings: Economics, plant: _Case, baseline: _Case) -> dict[str, Any]:
    (cost, co2), (their_cost, their_co2) = _running(settings, plant), _running(settings, baseline)
    extra, savings = sum(plant.investment.values()) - sum(baseline.investment.values()), their_cost - cost
    rate = settings.nominal_rate
    gas, their_gas = float(plant.gas.sum()), float(baseline.gas.sum())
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
        **({"baseline_gas": their_gas, "gas_saved": their_gas - gas} if gas or their_gas else {}),
        "yearly": [
            {"year": year + 1, **{name: float(column[year]) for name, column in columns.items()}}
            for year in range(len(savings))
        ],
    }
