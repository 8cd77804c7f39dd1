"""A maker's table as a grid, which a step interpolates so that it returns the table's own points.

There are four conditions: the source's temperature, the load's, and two more. Each quantity is linear in each of them
between the table's values. Beyond those, the first two are extrapolated and the others are held.
"""

import numpy as np

from fmu.slave.contract import Array, SettingError

QUANTITIES = 3
_CONDITIONS = 4
_MOST_CELLS, _FEWEST_LINES = 4096, 8
_WORST_POINT, _SAME = 0.15, 0.02


def check_smooth(conditions: Array, columns: dict[str, list[float]]) -> None:
    """Refuse a table with a point that lies far from the trend of the others, or that has two answers."""
    scaled = _scaled(conditions, conditions)
    terms = np.column_stack([np.ones(len(scaled)), scaled])
    if np.linalg.matrix_rank(terms) < terms.shape[1]:
        raise SettingError("source_temperature", "the conditions vary only together. Add more operating points.")
    curved = np.column_stack([terms, scaled[:, :2] ** 2, scaled[:, 0] * scaled[:, 1]])
    terms = curved if len(scaled) >= 2 * curved.shape[1] else terms
    hat = terms @ np.linalg.pinv(terms)
    freedom = (1 - np.diag(hat)).clip(min=1e-9)
    _, first, same = np.unique(conditions, axis=0, return_index=True, return_inverse=True)
    for name, values in columns.items():
        logs = np.log(values)
        errors = logs - hat @ logs
        if np.abs(errors).max() > _WORST_POINT:
            row = int((errors**2 / freedom).argmax())  # The point without which the others agree best.
            off = abs(np.expm1(errors[row] / freedom[row]))
            raise SettingError(name, f"entry {row + 1} is {off:.0%} off the best fit. Check it for a typo.")
        if (differs := np.abs(logs - logs[first[same]]) > _SAME).any():
            row = int(differs.argmax())
            raise SettingError(
                name, f"entries {first[same[row]] + 1} and {row + 1} differ at the same conditions. Keep one."
            )


def _scaled(points: Array, conditions: Array) -> Array:
    """Return the conditions that vary in a table, from 0 to 1."""
    varying = np.ptp(conditions, axis=0) > 0
    return np.asarray((points - conditions.min(axis=0))[:, varying] / np.ptp(conditions, axis=0)[varying])


def packed_map(conditions: Array, quantities: Array) -> Array:
    """Return the sizes of the grid, its lines and its cells as one array.

    Cells that the table lacks follow a spline.
    """
    conditions, first = np.unique(conditions, axis=0, return_index=True)
    lines, quantities = [np.unique(column) for column in conditions.T], quantities[first]
    while np.prod([len(line) for line in lines]) > _MOST_CELLS:  # Scattered points share no lines.
        longest = int(np.argmax([len(line) for line in lines]))
        line = lines[longest]
        lines[longest] = np.linspace(line[0], line[-1], max(len(line) * 3 // 4, _FEWEST_LINES))
    cells = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, _CONDITIONS)
    if not np.array_equal(cells, conditions):
        from scipy.interpolate import RBFInterpolator

        quantities = np.exp(
            RBFInterpolator(_scaled(conditions, conditions), np.log(quantities))(_scaled(cells, conditions))
        )
    return np.concatenate([[len(line) for line in lines], *lines, quantities.ravel()])


def stacked(maps: list[Array | None]) -> Array:
    """Return the map of each mode as a row. There are few widths, since each has a compiled step of its own."""
    longest = max((len(item) for item in maps if item is not None), default=0)
    rows = np.zeros((len(maps), next(width for width in (_CONDITIONS, 1024, 16384) if width >= longest)))
    for row, item in zip(rows, maps, strict=True):
        row[: 0 if item is None else len(item)] = 0.0 if item is None else item
    return rows


def _locate(packed: Array, start: int, size: int, value: float, held: bool) -> tuple[int, float]:
    """Return the line at or before a value, and the share of the way to the next."""
    if size == 1:
        return 0, 0.0
    index = 0
    while index < size - 2 and value > packed[start + index + 1]:
        index += 1
    share = (value - packed[start + index]) / (packed[start + index + 1] - packed[start + index])
    return index, min(max(share, 0.0), 1.0) if held else share


def look_up(packed: Array, point: tuple[float, float, float, float]) -> tuple[float, float, float]:
    """Return the quantities at these conditions."""
    sizes = int(packed[0]), int(packed[1]), int(packed[2]), int(packed[3])
    first_cell = _CONDITIONS + sizes[0] + sizes[1] + sizes[2] + sizes[3]
    places = (
        _locate(packed, _CONDITIONS, sizes[0], point[0], False),
        _locate(packed, _CONDITIONS + sizes[0], sizes[1], point[1], False),
        _locate(packed, _CONDITIONS + sizes[0] + sizes[1], sizes[2], point[2], True),
        _locate(packed, first_cell - sizes[3], sizes[3], point[3], True),
    )
    first = second = third = 0.0
    for corner in range(2**_CONDITIONS):
        weight, cell = 1.0, 0
        for condition in range(_CONDITIONS):
            (index, share), beyond = places[condition], corner >> condition & 1
            weight *= share if beyond else 1 - share
            cell = cell * sizes[condition] + index + beyond
        if weight != 0:
            first += weight * packed[first_cell + QUANTITIES * cell]
            second += weight * packed[first_cell + QUANTITIES * cell + 1]
            third += weight * packed[first_cell + QUANTITIES * cell + 2]
    return first, second, third


def beyond_map(packed: Array, source: float, load: float) -> bool:
    """Say whether the temperatures are more than 1 K outside the table's."""
    loads = _CONDITIONS + int(packed[0])
    if not packed[_CONDITIONS] - 1 <= source <= packed[loads - 1] + 1:
        return True
    return bool(packed[1] > 1 and not packed[loads] - 1 <= load <= packed[loads + int(packed[1]) - 1] + 1)
