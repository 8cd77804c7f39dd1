"""Water in layers of equal mass, listed from the bottom up, of which none is warmer than the one above.

Heat is counted in kelvins of one layer, and mass in layers.
"""

import math

from fmu.slave.contract import Array


def spread(layers: Array, place: int, heat: float) -> tuple[float, float]:
    """Add heat to one layer. Warmed water rises and cooled water sinks, mixing with each layer that it reaches.

    Return the mean and the standard deviation of the temperatures at which the water took the heat.
    """
    start = level = layers[place]
    if heat == 0:
        return float(level), 0.0
    way = 1 if heat > 0 else -1
    mixed, left, first, second = 1, heat, 0.0, 0.0
    while 0 <= place + way * mixed < len(layers):
        following = layers[place + way * mixed]
        needed = mixed * (following - level)
        if way * needed >= way * left:
            break
        middle = (level + following) / 2 - start
        first, second = first + needed * middle, second + needed * (middle**2 + (following - level) ** 2 / 12)
        level, left, mixed = following, left - needed, mixed + 1
    middle = level + left / mixed / 2 - start
    first, second = first + left * middle, second + left * (middle**2 + (left / mixed) ** 2 / 12)
    for index in range(mixed):
        layers[place + way * index] = level + left / mixed
    return float(start + first / heat), math.sqrt(max(second / heat - (first / heat) ** 2, 0.0))


def coil_heat(layers: Array, place: int, inlet: float, units: float) -> float:
    """Return what a coil in one layer gives in a step, exactly for a steady inlet, as `spread` would mix it.

    `units` is the coil's conductance times the step, over the heat capacity of one layer.
    """
    level = layers[place]
    way = 1 if inlet > level else -1
    mixed, heat = 1, 0.0
    while 0 <= place + way * mixed < len(layers):
        following = layers[place + way * mixed]
        if way * (inlet - following) <= 0:
            break
        spent = mixed * math.log((inlet - level) / (inlet - following)) if following != level else 0.0
        if spent >= units:
            break
        heat += mixed * (following - level)
        level, units, mixed = following, units - spent, mixed + 1
    return float(heat - mixed * (inlet - level) * math.expm1(-units / mixed))


def tap(layers: Array, wanted: float, mains: float, delivery: float) -> float:
    """Serve a tap with `wanted` layers of water from the top, blended down to `delivery`. Return the heat taken.

    Water that is no warmer than the mains is still drawn, and mains water takes its place at the bottom.
    """
    count, drawn, heat = len(layers), 0.0, 0.0
    for index in range(count - 1, -1, -1):
        stretch = max((layers[index] - mains) / (delivery - mains), 1.0)
        part = min(wanted / stretch, 1.0)
        drawn, heat, wanted = drawn + part, heat + part * (layers[index] - mains), wanted - part * stretch
        if part < 1:
            break
    whole, entering = int(drawn), min(mains, layers[0])
    for index in range(count - 1, -1, -1):
        near = layers[index - whole] if index >= whole else entering
        far = layers[index - whole - 1] if index > whole else entering
        layers[index] = near + (drawn - whole) * (far - near)
    spread(layers, 0, drawn * (mains - entering))  # Mains water that is warmer than the bottom rises.
    return float(heat)


def room_to(layers: Array, place: int, level: float, way: int) -> float:
    """Return the heat that brings a layer to `level`: with `way` 1 by warming it, and with -1 by cooling it."""
    heat = 0.0
    for index in range(place, len(layers) if way > 0 else -1, way):
        heat += max(way * (level - layers[index]), 0.0)
    return heat


def relax(layers: Array, surroundings: float, lost: float, conducted: float) -> float:
    """Take each layer the share `lost` of the way to its surroundings, and return that heat.

    Neighbours also exchange the share `conducted` of their difference, which must be below a half.
    """
    loss = from_below = 0.0
    for index in range(len(layers)):
        from_above = conducted * (layers[index + 1] - layers[index]) if index + 1 < len(layers) else 0.0
        level = layers[index] + from_above + from_below
        loss += lost * (level - surroundings)
        layers[index], from_below = level - lost * (level - surroundings), -from_above
    return loss
