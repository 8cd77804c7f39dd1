"""Refuse a model that needs a program which does not come with the engine."""

from energyplus_models.errors import ModelError
from energyplus_models.objects import Object, same

_GROUND_PROGRAMS = {"run_slab_preprocessor": "Slab", "run_basement_preprocessor": "Basement"}
_GROUND_REMEDY = (
    "Run the model once in a full EnergyPlus and give the expanded.idf that it writes, or model the ground with "
    "Foundation:Kiva or Site:GroundDomain objects."
)
_PARAMETRIC = (
    "needs the Parametric preprocessor, which does not come with this engine. Run EnergyPlus's "
    "ParametricPreprocessor first, and give one of the models that it writes."
)
_PLUGIN = (
    "is a Python plug-in, which this engine cannot run. Write its logic as an EnergyManagementSystem:Program, or "
    "remove it."
)


def without_preprocessors(objects: list[Object], name: str, warnings: list[str]) -> list[Object]:
    """Return a model without the input of preprocessors that it does not use, since the engine refuses even that."""
    for item in objects:
        if need := _need(item):
            raise ModelError(f"{name}, line {item.line}: {item} {need}")
    idle = [item for item in objects if item.kind.startswith(("GroundHeatTransfer:", "Parametric:"))]
    if not idle:
        return objects
    left_out = set(idle)
    kept = [item for item in objects if item not in left_out]
    if any(item.kind.startswith("Parametric:") for item in idle):
        for item in kept:
            for expression in (value for value in item.values if value.startswith("=")):
                raise ModelError(f"{name}, line {item.line}: {expression} in {item} {_PARAMETRIC}")
    warnings.append(
        f"{name}, line {idle[0].line}: {idle[0]} is input for a preprocessor that the model does not use. Such "
        f"objects are left out, {len(idle)} in all."
    )
    return kept


def _need(item: Object) -> str | None:
    """Return what an object needs and we lack, with the remedy."""
    if item.kind == "PythonPlugin:Instance":
        return _PLUGIN
    if item.kind == "Parametric:Logic":
        return _PARAMETRIC
    programs = []
    if item.kind == "GroundHeatTransfer:Control":
        programs = [program for field, program in _GROUND_PROGRAMS.items() if same(item[field], "Yes")]
    elif item.kind.endswith(":Detailed") and "outside_boundary_condition" in item:
        condition = item["outside_boundary_condition"].upper()
        programs = [program for program in _GROUND_PROGRAMS.values() if f"{program.upper()}PREPROCESSOR" in condition]
    if programs:
        return f"needs the {programs[0]} preprocessor, which does not come with this engine. {_GROUND_REMEDY}"
    return None
