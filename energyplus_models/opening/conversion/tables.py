"""Tables of performance, which since 9.2 are a Table:Lookup with an object for each axis."""

import itertools
import math
from collections.abc import Iterator

from energyplus_models.objects import same
from energyplus_models.opening.conversion.drafts import Conversion, Draft

Points = dict[tuple[float, ...], str]
"""A table's output at each of its points."""

_MATRIX_AXES = ("x1", "x2", "x3", "x4", "x5", "x6")
_FIRST_MATRIX_FIELDS = (
    "number_of_values_for_independent_variable_x1",
    "field_1_determined_by_the_number_of_independent_variables",
    "field_2_determined_by_the_number_of_independent_variables",
)


def tables_as_lookups(conversion: Conversion) -> None:
    """Rewrite the three older types of table."""
    for kind, axes in (("Table:OneIndependentVariable", ("x",)), ("Table:TwoIndependentVariables", ("x", "y"))):
        for table in conversion.of(kind):
            _check_inline(conversion, table)
            _rewrite(conversion, table, axes, _listed_points(conversion, table, axes))
    for table in conversion.of("Table:MultiVariableLookup"):
        _check_inline(conversion, table)
        count = int(conversion.number(table, table.take("number_of_independent_variables")))
        if not 1 <= count <= len(_MATRIX_AXES):
            raise conversion.refusal(table, f"it has {count} independent variables. Give 1 to {len(_MATRIX_AXES)}.")
        for axis in _MATRIX_AXES[count:]:
            _take_axis_settings(table, axis)
        _rewrite(conversion, table, _MATRIX_AXES[:count], _matrix_points(conversion, table, count))


def _check_inline(conversion: Conversion, table: Draft) -> None:
    if file := table.take("external_file_name"):
        raise conversion.refusal(table, f"its values are in {file}, whose form has changed. Put them in the object.")


def _listed_points(conversion: Conversion, table: Draft, axes: tuple[str, ...]) -> Points:
    points: Points = {}
    for group in (group for group in table.groups if any(group.values())):
        point = tuple(conversion.number(table, group.get(f"{axis}_value_1", "")) for axis in axes)
        output = group.get("output_value_1", "")
        if conversion.number(table, output) != float(points.setdefault(point, output)):
            raise conversion.refusal(table, f"it has two outputs at {', '.join(map(str, point))}. Keep one.")
    return points


def _matrix_points(conversion: Conversion, table: Draft, count: int) -> Points:
    """The fields are the axes' lengths, the axes, and a matrix over the first two at each point of the others."""
    fields = [table.take(field) for field in _FIRST_MATRIX_FIELDS]
    fields += [value for group in table.groups for value in group.values()]
    values: Iterator[str] = (value for value in fields if value)

    def numbers(length: int) -> list[float]:
        return [conversion.number(table, next(values, "")) for _ in range(length)]

    axes = [numbers(int(length)) for length in numbers(count)]
    descending = [same(table.take(f"{axis}_sort_order"), "Descending") for axis in _MATRIX_AXES[:2]]
    matrix_axes = [sorted(axis, reverse=reverse) for axis, reverse in zip(axes, descending, strict=False)]
    points: Points = {}
    for _ in range(math.prod(len(axis) for axis in axes[2:])):
        others = numbers(len(axes[2:]))
        for row_and_column in itertools.product(*reversed(matrix_axes)):
            (output,) = numbers(1)
            points[(*reversed(row_and_column), *others)] = str(output)
    if next(values, None):
        raise conversion.refusal(table, "it has more values than its axes have points. Remove the rest.")
    table.take("table_data_format")
    table.take("number_of_interpolation_points")
    return points


def _rewrite(conversion: Conversion, table: Draft, axes: tuple[str, ...], points: Points) -> None:
    grid = [sorted({point[index] for point in points}) for index in range(len(axes))]
    if not points or len(points) != math.prod(map(len, grid)):
        raise conversion.refusal(table, "its points do not fill a grid. Add the missing ones, or give a Curve object.")
    methods = _methods(conversion, table)
    names = [f"{table['name']} {axis}" for axis in axes]
    for axis, name, values in zip(axes, names, grid, strict=True):
        groups = [{"value": value} for value in values]
        settings = _take_axis_settings(table, axis)
        conversion.add("Table:IndependentVariable", table, groups, name=name, **methods, **settings)
    groups_of_list = [{"independent_variable_name": name} for name in names]
    axis_list = conversion.add("Table:IndependentVariableList", table, groups_of_list, name=f"{table['name']} Axes")
    conversion.retype(table, "Table:Lookup")
    table["independent_variable_list_name"] = axis_list["name"]
    table["normalization_divisor"] = table.take("normalization_reference")
    table["normalization_method"] = "DivisorOnly" if table["normalization_divisor"] else ""
    table["minimum_output"] = table.take("minimum_table_output")
    table["maximum_output"] = table.take("maximum_table_output")
    table.groups = [{"output_value": points[point]} for point in itertools.product(*grid)]


def _methods(conversion: Conversion, table: Draft) -> dict[str, str]:
    default = table.origin.definition.describe("interpolation_method").get("default", "")
    method = table.take("interpolation_method") or default
    table.take("curve_type")
    if same(method, "LinearInterpolationOfTable"):
        return {"interpolation_method": "Linear", "extrapolation_method": "Constant"}
    conversion.warn(table, "cubic splines now join the table's points, in place of a polynomial.")
    extrapolates = same(method, "LagrangeInterpolationLinearExtrapolation")
    return {"interpolation_method": "Cubic", "extrapolation_method": "Linear" if extrapolates else "Constant"}


def _take_axis_settings(table: Draft, axis: str) -> dict[str, str]:
    unit = table.take(f"input_unit_type_for_{axis}")
    return {
        "minimum_value": table.take(f"minimum_value_of_{axis}"),
        "maximum_value": table.take(f"maximum_value_of_{axis}"),
        "unit_type": "Dimensionless" if same(unit, "Wavelength") else unit,  # Only editors use it.
    }
