"""The sections of a study file that say what is simulated."""

import datetime
import re
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, field_validator, model_validator

from cosim.clock import DAY, HOUR, Day
from cosim.study.analyses import Economics, ResponseTest, Sizing, Sweep
from energyplus_models import room
from fmu.slave.contract import SettingError, Settings

FORMAT = 1
MOST_YEARS = 200  # The ground's response is fitted this far.
Inputs: TypeAlias = dict[str, Any]
Names: TypeAlias = Annotated[
    list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value), Field(min_length=1)
]


class Period(Settings):
    """The section `[study]`."""

    years: int | None = Field(None, ge=1, le=MOST_YEARS)
    days: int | None = Field(None, ge=1, le=365 * MOST_YEARS)
    start: str = "01-01"
    step: int = Field(HOUR, ge=1, le=DAY)
    weather: str | None = None
    note: str | None = None
    weather_gaps: Literal["interpolate"] | None = None
    sun_offset: Annotated[int, Field(ge=-720, le=720)] | Literal["fit"] | None = None

    @field_validator("start")
    @classmethod
    def _is_a_day(cls, start: str) -> str:
        try:
            return datetime.datetime.strptime(f"2001-{start}", "%Y-%m-%d").strftime("%m-%d")
        except ValueError:
            raise ValueError(f'"{start}" is not a day of every year. Write month and day, as in "10-01".') from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.years and self.days:
            raise SettingError("days", "give either `years` or `days`, not both.")
        if DAY % self.step or (HOUR % self.step and self.step % HOUR):
            raise SettingError("step", f"{self.step} s must divide an hour, or be whole hours that divide a day.")
        return self

    @property
    def first_day(self) -> Day:
        month, day = self.start.split("-")
        return int(month), int(day)


class PlantCoupling(Settings):
    """A section `[building.plant.NAME]`."""

    replaces: str | None = None
    joins: str | None = None
    capacity: float | None = Field(None, gt=0)
    max_supply_temperature: float | None = Field(None, gt=0, lt=200)
    inputs: Inputs = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.replaces) == bool(self.joins):
            raise SettingError("replaces", "name either the equipment that it `replaces`, or the loop that it `joins`.")
        if self.max_supply_temperature and not self.joins:
            raise SettingError("max_supply_temperature", "is for a plant that `joins` a loop. Set the heat pump's own.")
        return self


class LoopSettings(Settings):
    """A section `[building.loop.NAME]`."""

    name: str
    design_temperature: float | None = Field(None, ge=25, le=150)
    heating_curve: tuple[tuple[float, float], tuple[float, float]] | None = None
    dead_band: tuple[float, float] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.dead_band and (self.design_temperature or self.heating_curve):
            raise SettingError("dead_band", "is for a loop of heat pumps, and the other settings for a hot loop.")
        if self.dead_band and self.dead_band[0] >= self.dead_band[1]:
            raise SettingError("dead_band", "give the low temperature and then a higher one.")
        if self.heating_curve:
            (cold_air, hottest), (mild_air, coolest) = sorted(self.heating_curve)
            if cold_air == mild_air or hottest < coolest:
                problem = "give two points of outdoor air and water, with the hotter water at the colder air."
                raise SettingError("heating_curve", problem)
        return self


class LoadCoupling(Settings):
    """A section `[building.load.NAME]`."""

    serves: Names
    inputs: Inputs = Field(default_factory=dict)


class ZoneCoupling(Settings):
    """A section `[building.zone.NAME]`."""

    serves: str
    second_stage: bool = False
    inputs: Inputs = Field(default_factory=dict)


class Building(Settings):
    """The section `[building]`."""

    model: str
    replay: bool | Literal["hourly"] = False
    compare: bool | None = None
    loop: dict[str, LoopSettings] = Field(default_factory=dict)
    plant: dict[str, PlantCoupling] = Field(default_factory=dict)
    load: dict[str, LoadCoupling] = Field(default_factory=dict)
    zone: dict[str, ZoneCoupling] = Field(default_factory=dict)
    comfort_limit: float = 26.0
    max_discomfort_hours: float = Field(50.0, ge=0)
    # Of the built-in room only.
    envelope: Literal[1, 2, 3, 4] | None = None
    use: Literal["residential", "office"] | None = None
    heating_setpoint: float | None = Field(None, ge=-50, le=40)
    cooling_setpoint: float | None = Field(None, ge=15, le=60)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("envelope", "use", "heating_setpoint", "cooling_setpoint"):
            if getattr(self, name) is not None and self.model != room.NAME:
                raise SettingError(name, f'is a setting of model = "{room.NAME}". Change your own model in its file.')
        if self.replay == "hourly" and (self.plant or self.zone):
            raise SettingError("replay", '"hourly" holds for load couplings only. Set it to true.')
        _, _, heating, cooling = self.room_settings()
        if heating > cooling:
            raise SettingError("heating_setpoint", f"is above cooling_setpoint ({cooling:g} C).")
        return self

    def room_settings(self) -> tuple[int, str, float, float]:
        """Return the built-in room's envelope, use and set points."""
        heating = 23.0 if self.heating_setpoint is None else self.heating_setpoint
        return self.envelope or 1, self.use or "residential", heating, self.cooling_setpoint or 24.0


class Exergy(Settings):
    """The section `[exergy]`."""

    dead_state: Annotated[float, Field(ge=-70, le=70)] | str = "outdoor"
    sun_temperature: float = Field(5777.0, ge=1000, le=10_000)


class Report(Settings):
    """The section `[report]`."""

    title: str | None = None
    units: Literal["si", "us"] = "si"
    workbook: bool = False


class Sections(Settings):
    """A whole study file."""

    format: int = FORMAT
    study: Period = Field(default_factory=Period)
    building: Building | None = None
    components: dict[str, dict[str, Any]] = Field(default_factory=dict)
    sizing: Sizing | None = None
    response_test: ResponseTest | None = None
    economics: Economics | None = None
    sweep: Sweep | None = None
    exergy: Exergy | None = None
    report: Report | None = None

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, sections: Any) -> Any:
        if str(sections.get("format", FORMAT)) not in (f"{FORMAT}", f"{FORMAT}.0"):
            raise SettingError("format", f"this release reads format {FORMAT}. Upgrade geocosim to read a later one.")
        return sections

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exergy and self.exergy.dead_state == "outdoor" and not self.study.weather:
            raise SettingError("exergy.dead_state", "is missing, and the study has no weather. Give it in degrees C.")
        for name, baseline in self.economics.baselines.items() if self.economics else ():
            if baseline.model and not self.building:
                raise SettingError(f"economics.baselines.{name}.model", "needs a [building] to compare with.")
        if not self.building and not self.components:
            raise SettingError("components", "the study is empty. `geocosim examples` shows some to start from.")
        taken = {"weather", "building"}
        for section, name in self.names():
            if not re.fullmatch(r"[\w-]+", name):
                raise SettingError(f"{section}.{name}", "a name may hold only letters, digits, _ and -.")
            if name in taken:
                raise SettingError(f"{section}.{name}", "this name is in use already. Choose another.")
            taken.add(name)
        return self

    @property
    def compares(self) -> bool:
        """Whether the model is also run as the user gave it."""
        baselines = self.economics.baselines.values() if self.economics else ()
        if self.building is None or self.building.compare is not None:
            return bool(self.building and self.building.compare)
        return any(baseline.model for baseline in baselines)

    def names(self) -> list[tuple[str, str]]:
        """Return the section and the name of every component and coupling."""
        building = self.building or Building(model="")
        sections: dict[str, dict[str, Any]] = {
            "components": self.components,
            "building.plant": building.plant,
            "building.load": building.load,
            "building.zone": building.zone,
        }
        return [(section, name) for section, names in sections.items() for name in names]
