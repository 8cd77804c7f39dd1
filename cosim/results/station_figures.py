"""The figures of plants that burn gas or make electricity."""

from cosim.results.hours import Hours

FIGURES = {"gas": ("kWh", "Gas burnt"), "generation": ("kWh", "Electricity made")}
"""Each figure's unit and title."""
HEADLINES = {"gas": "By its lower heating value", "generation": "Before the plant's own use"}
"""The figures that the report and the command line show first, each with a line of detail."""


def figures(hours: Hours) -> dict[str, float]:
    """Return those of `FIGURES` that the plant has something for."""
    return {role: hours.energy(role) for role in ("gas", "generation") if hours.names(role)}
