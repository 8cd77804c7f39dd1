"""One recipe for each kind of building system. Its `propose` yields nothing for a model that it does not fit."""

from cosim.starter.recipes import (
    air_source,
    chillers,
    coils,
    hot_loop,
    ideal_loads,
    other_ground,
    tap_water,
    unserved,
    water_loop,
)

RECIPES = (other_ground, water_loop, hot_loop, air_source, chillers, coils, ideal_loads, tap_water, unserved)
"""Those that bring a loop's own fluid to the field come first, since the heat pumps must then keep it from freezing."""
