"""What a system declares, and the list of our own."""

import functools
import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from cosim.extension.hours import Hours
from cosim.study.analyses import Economics
from cosim.study.schema import Inputs, Sections
from fmu.slave.contract import Role, Settings

_BUILT_IN = ("ground", "solar", "hybrid", "fuel", "station")
Summary: TypeAlias = dict[str, Any]
"""The content of summary.json."""
Headline: TypeAlias = tuple[str, str, str, str]
"""A title, a value, its unit and a line of detail."""


@dataclass
class Component:
    """A checked table of `[components]`. The inputs in `piped` stand for one pipe, from the component `upstream`."""

    kind: str
    settings: Settings
    inputs: Inputs
    upstream: str | None = None
    piped: tuple[str, ...] = ()
    product: str | None = None

    def sources(self, *names: str) -> list[str]:
        """Return the outputs and outlets that these inputs name, or that any does."""
        given = [value for name, value in self.inputs.items() if name in names or not names]
        return [
            item for value in given for item in (value if isinstance(value, list) else [value]) if isinstance(item, str)
        ]

    def change(self, **settings: Any) -> None:
        """Fill in settings that follow from the rest of the study."""
        self.settings = self.settings.model_copy(update=settings)


Components: TypeAlias = Mapping[str, Component]


@dataclass(frozen=True)
class Figure:
    """A number of the summary, for each year and for the whole run. `measure` returns None if the plant has none.

    With a `detail` it is a headline too. That may be a function of the summary and of one that lists named figures.
    """

    name: str
    unit: str
    title: str
    measure: Callable[[Hours], float | None]
    detail: str | Callable[[Summary, Callable[..., str]], str] | None = None
    in_table: bool = True


@dataclass(frozen=True)
class Check:
    """A warning with its remedy, given if `condition` holds. The summary's entries fill the braces of `sentence`.

    A condition that returns a list gets one warning for each `{name}` in it. A `grave` one goes ahead of all others.
    """

    condition: Callable[[Summary], bool | list[str]]
    sentence: str
    grave: bool = False


class Line(NamedTuple):
    """A line in one of the report's plots of power: the sum of the columns that have these roles."""

    plot: str
    label: str
    roles: tuple[Role, ...]
    colour: str
    sign: int = 1


@dataclass(frozen=True, kw_only=True)
class System:
    """What one kind of plant adds to a study. Each part must leave a study of other plants as it is."""

    wiring: Callable[[Components], None] | None = None
    """Completes the components' inputs, before they are checked. It may raise `SettingError`."""
    figures: Sequence[Figure] = ()
    prices: Callable[[Components, Economics], Mapping[str, float]] | None = None
    """Returns further items of the investment."""
    checks: Sequence[Check] = ()
    section: Callable[[Summary], str] | None = None
    """Returns HTML for the report."""

    # The rest is for our own systems, and is not public.
    slaves: Sequence[str] = ()
    """Packages with `KINDS`, which are imported when a study names a type that no earlier one has."""
    duties: tuple[Role, ...] = ()
    """Roles of heat that serves a process as heating serves a building. Each is the name of a figure too."""
    headlines: Callable[[Summary], list[Headline]] | None = None
    lines: Sequence[Line] = ()
    compared: Sequence[str] = ()
    """The figures that a sweep's table shows."""
    leaves_out: Callable[[Mapping[str, Any]], Sequence[str]] | None = None
    """Takes a study's settings, and returns figures that its report need not show."""
    size: str | None = None
    """Names a function, as `module:name`, that returns a sized study and its results, or None if it is not its turn."""
    placeholders: Callable[[Sections], Mapping[str, Mapping[str, Any]]] | None = None
    """Returns, by type of component, settings that the study's analysis finds, and that may therefore be left out."""
    review: Callable[[Any, Any], None] | None = None
    """Takes a `Study` and its `Results`, and adds what cannot be told from the summary alone."""
    models: Mapping[str, str] = field(default_factory=dict)
    """Values of `building.model` that couple themselves. Each names a function from a study to its `OwnModel`."""


@functools.cache
def built_in() -> tuple[System, ...]:
    """Return our systems. They look at roles, so they also serve their slaves when those come back as FMUs."""
    return tuple(importlib.import_module(f"cosim.systems.{name}").SYSTEM for name in _BUILT_IN)


def duties() -> tuple[Role, ...]:
    """Return the `duties` of all our systems."""
    return tuple(role for system in built_in() for role in system.duties)


def own_models() -> dict[str, str]:
    """Return the `models` of all our systems."""
    return {name: link for system in built_in() for name, link in system.models.items()}
