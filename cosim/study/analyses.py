"""The sections of a study file that ask for an analysis: `[sizing]`, `[response_test]`, `[economics]` and `[sweep]`."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from cosim.files.dates import Order
from cosim.files.tables import Column, TableSource
from fmu.slave.contract import SettingError, Settings

LIMITED = ("outlet_temperature", "mean_fluid_temperature")
"""The outputs of a borefield that `[sizing]` can limit."""


def flattened(table: Any) -> Any:
    """Return a table with the dots back in its keys, which TOML nests unless they are quoted."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        nested = isinstance(value, dict) and value and "." not in key
        flat |= {f"{key}.{inner}": item for inner, item in flattened(value).items()} if nested else {key: value}
    return flat


Overrides: TypeAlias = Annotated[dict[str, Any], BeforeValidator(flattened)]


class Pulses(Settings):
    """Ground loads in W. `year` is the net mean into the ground; the others are magnitudes."""

    heating_peak: float = Field(0.0, ge=0)
    heating_month: float = Field(0.0, ge=0)
    cooling_peak: float = Field(0.0, ge=0)
    cooling_month: float = Field(0.0, ge=0)
    year: float

    @model_validator(mode="after")
    def _check(self) -> Self:
        for mode in ("heating", "cooling"):
            if getattr(self, f"{mode}_month") > getattr(self, f"{mode}_peak"):
                raise SettingError(f"{mode}_month", f"is above {mode}_peak. Give the month's mean, in W.")
        return self


class IdealLoads(Settings):
    """How a year of the building's ideal loads reaches the ground. Without a `cooling_cop`, cooling is direct."""

    heating_cop: float = Field(gt=1)
    cooling_cop: float | None = Field(None, gt=0)
    set: Overrides = Field(default_factory=dict)


class ThreePulse(Settings):
    """The section `[sizing.three_pulse]`."""

    pulses: Pulses | None = None
    ideal_loads: IdealLoads | None = None
    mass_flow: float | None = Field(None, gt=0)
    ground_response: Literal["cylinder", "cylinder_fit", "short_time"] = "cylinder"
    resistance: Literal["multipole", "line_source", "legs_together", "legs_midway", "legs_at_wall"] = "multipole"
    film_coefficient: float | None = Field(None, gt=0)
    leg_short_circuit: bool = False
    short_circuit_factor: float = Field(1.0, ge=1)
    interference: Literal["g_function", "correlation", "none"] = "g_function"


Polygon: TypeAlias = Annotated[list[tuple[float, float]], Field(min_length=3)]


class Plot(Settings):
    """The section `[sizing.plot]`."""

    boundary: Polygon | None = None
    no_go: list[Polygon] = Field(default_factory=list)
    file: str | None = None
    min_spacing: float = Field(5.0, ge=1)
    clearance: float = Field(0.0, ge=0)
    arrangement: Literal["free", "rows"] = "free"
    mass_flow_per_borehole: float | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.boundary) == bool(self.file):
            raise SettingError("boundary", "give either its corners as [[x, y], ...] in m, or a CSV or GeoJSON `file`.")
        return self


class Auxiliary(Settings):
    """The section `[sizing.auxiliary]`: the setting that shares the load with the ground, and its range."""

    setting: str
    min: float = Field(0.0, ge=0)
    max: float = Field(gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min >= self.max:
            raise SettingError("max", f"is not above min ({self.min:g}).")
        return self


class Sizing(Settings):
    """The section `[sizing]`."""

    component: str | None = None
    years: int | None = Field(None, ge=1, le=200)
    method: Literal["hourly", "three-pulse"] = "hourly"
    min_outlet_temperature: float | None = None
    max_outlet_temperature: float | None = None
    min_mean_fluid_temperature: float | None = None
    max_mean_fluid_temperature: float | None = None
    plot: Plot | None = None
    auxiliary: Auxiliary | None = None
    min_length: float = Field(10.0, ge=1)
    max_length: float = Field(400.0, le=5000)
    three_pulse: ThreePulse = Field(default_factory=ThreePulse)
    max_unmet_share: float | None = Field(None, ge=0, lt=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        limits = self.limits()
        if self.max_unmet_share is not None:
            if limits or self.plot or self.auxiliary:
                raise SettingError("max_unmet_share", "sizes an array and a battery. Size the borefield on its own.")
        elif not limits:
            problem = "is missing. Give it, `max_outlet_temperature`, or both; or limits on the mean fluid."
            raise SettingError("min_outlet_temperature", problem)
        for output in LIMITED:
            if limits.get(f"min_{output}", -math.inf) >= limits.get(f"max_{output}", math.inf):
                raise SettingError(f"min_{output}", f"is not below max_{output}.")
        if (self.plot or self.auxiliary) and self.method != "hourly":
            raise SettingError("method", 'a plot or an auxiliary is searched hour by hour. Set it to "hourly".')
        if self.min_length >= self.max_length:
            raise SettingError("max_length", f"is not above min_length ({self.min_length:g} m).")
        return self

    def limits(self) -> dict[str, float]:
        """Return the limits that are given, by their names."""
        names = [f"{side}_{output}" for output in LIMITED for side in ("min", "max")]
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


class ResponseTest(TableSource):
    """The section `[response_test]`."""

    component: str | None = None
    elapsed_time: Column | None = None
    time_column: str | None = None
    date_order: Order | None = None
    power: Column | None = None
    mass_flow: Column | Annotated[float, Field(gt=0)] | None = None
    mean_fluid_temperature: Column | None = None
    inlet_temperature: Column | None = None
    outlet_temperature: Column | None = None
    first_hour: float | None = Field(None, gt=0)
    last_hour: float | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        both = bool(self.inlet_temperature and self.outlet_temperature)
        if not (self.mean_fluid_temperature or both):
            raise SettingError("mean_fluid_temperature", "is missing. Give it, or the inlet's and the outlet's.")
        if not (self.power or (self.mass_flow and both)):
            raise SettingError("power", "is missing. Give it, or `mass_flow` with the inlet and outlet temperatures.")
        if self.elapsed_time and self.time_column:
            raise SettingError("time_column", "has no effect beside `elapsed_time`. Remove one of them.")
        if self.first_hour and self.last_hour and self.first_hour >= self.last_hour:
            raise SettingError("last_hour", "is not after first_hour.")
        return self


class Block(Settings):
    """A price for each unit up to an amount. The last block of a list has no end."""

    price: float = Field(ge=0)
    up_to: float | None = Field(None, gt=0)


def _in_order(blocks: list[Block]) -> list[Block]:
    ends = [block.up_to or float("inf") for block in blocks]
    if not blocks or blocks[-1].up_to or any(later <= earlier for earlier, later in pairwise(ends)):
        raise ValueError("`up_to` must rise from block to block, and the last block must have none.")
    return blocks


Price: TypeAlias = Annotated[
    list[Block],
    BeforeValidator(lambda value: value if isinstance(value, list) else [{"price": value}]),
    AfterValidator(_in_order),
]


class Tariff(Settings):
    """The price of a kWh, or of a m3 of gas, by the month's amount."""

    price: Price
    escalation: float = Field(0.0, gt=-1, lt=5)
    co2: float | None = Field(None, ge=0)


class Electricity(Tariff):
    sale_price: float = Field(0.0, ge=0)
    hourly_price: str | None = None
    """A signal of a series, whose price for a kWh comes on top of `price`."""

    @model_validator(mode="before")
    @classmethod
    def _by_the_hour_alone(cls, table: Any) -> Any:
        return {"price": 0.0, **table} if isinstance(table, dict) and table.get("hourly_price") else table


class Gas(Tariff):
    heating_value: float = Field(10.0, gt=0)


class Item(Settings):
    """A cost, or with `per` the cost of each `size` of a setting. A bare number stands for `{price = number}`.

    With an `exponent` below 1, larger is cheaper. An item with a `life` is bought again after that many years.
    """

    price: float
    per: str | None = None
    size: float = Field(1.0, gt=0)
    exponent: float = Field(1.0, gt=0, le=2)
    life: int | None = Field(None, ge=1)

    def cost(self, amount: float) -> float:
        """Return the cost at this value of the setting."""
        return float(self.price * (amount / self.size) ** self.exponent)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.per is None and (self.size, self.exponent) != (1, 1):
            raise SettingError("per", "is missing. `size` and `exponent` need the setting that they apply to.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"price": value}


Investment: TypeAlias = Annotated[
    dict[str, Item], BeforeValidator(lambda value: value if isinstance(value, dict) else {"plant": value})
]


class Baseline(Settings):
    """What the plant is compared with: the model as it is, the study with changes, or a boiler and a chiller."""

    model: bool = False
    without: list[str] = Field(default_factory=list)
    set: Overrides | None = None
    size: bool = False
    heating_fuel: Literal["gas", "electricity"] = "gas"
    heating_efficiency: float | None = Field(None, gt=0)
    cooling_cop: float | None = Field(None, gt=0)
    investment: Investment | None = None
    upkeep: float | None = Field(None, ge=0)

    @model_validator(mode="before")
    @classmethod
    def _remove(cls, table: Any) -> Any:
        """Turn `without` into overrides. A baseline that lacks components has its own costs only."""
        if not isinstance(table, dict) or not isinstance(names := table.get("without"), list) or not names:
            return table
        if not isinstance(changes := table.get("set", {}), dict):
            return table
        removals = {f"components.{name}": None for name in names}
        return {"investment": {}, "upkeep": 0.0, **table, "set": removals | changes}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.set) + bool(self.heating_efficiency or self.cooling_cop) + self.model != 1:
            raise SettingError("set", "give either this, or `heating_efficiency` and `cooling_cop`, or `model = true`.")
        if self.size and not self.set:
            raise SettingError("size", "only a baseline with `set` has a borefield to size.")
        return self


class Economics(Settings):
    """The section `[economics]`."""

    currency: str = ""
    years: int | None = Field(None, ge=1, le=200)
    discount_rate: float = Field(gt=-1, lt=1)
    inflation: float = Field(0.0, gt=-1, lt=1)
    escalation_rule: Literal["compound", "linear"] = "compound"
    investment: Investment = Field(default_factory=dict)
    drilling: Price | None = None
    per_borehole: float = Field(0.0, ge=0)
    upkeep: float = Field(0.0, ge=0)
    electricity: Electricity | None = None
    gas: Gas | None = None
    other_fuels: Tariff | None = None
    district: Tariff | None = None
    baselines: dict[str, Baseline] = Field(min_length=1)

    @property
    def nominal_rate(self) -> float:
        """The rate at which cash flows are discounted, inflation included."""
        return (1 + self.discount_rate) * (1 + self.inflation) - 1


class Range(Settings):
    min: float | None = None
    max: float | None = None


class Sweep(Settings):
    """The section `[sweep]`."""

    grid: Annotated[dict[str, Annotated[list[Any], Field(min_length=1)]], BeforeValidator(flattened)] = {}
    size: bool = False
    variants: dict[str, Overrides] = Field(default_factory=dict)
    rank_by: str | None = None
    best: Literal["highest", "lowest"] = "highest"
    require: dict[str, Range] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.grid and not self.variants:
            raise SettingError("grid", 'is missing. Give it, as in grid."components.field.length" = [80, 120].')
        return self
