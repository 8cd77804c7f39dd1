"""modelDescription.xml, for FMI 1.0, 2.0 and 3.0."""

import re
from collections import Counter
from importlib.metadata import version as installed
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fmu.export.unit import Port, Unit
from fmu.slave.contract import KELVIN

TOOL = "geocosim"
_BASE_UNITS = {
    "1": {},
    "m": {"m": 1},
    "kg": {"kg": 1},
    "s": {"s": 1},
    "K": {"K": 1},
    "J": {"kg": 1, "m": 2, "s": -2},
    "W": {"kg": 1, "m": 2, "s": -3},
    "Pa": {"kg": 1, "m": -1, "s": -2},
}
# Causality, variability and initial.
_KINDS = {
    "input": ("input", "continuous", None),
    "output": ("output", "continuous", "approx"),
    "parameter": ("parameter", "tunable", "exact"),
    "constant": ("local", "constant", "exact"),
}
_FMI1_KINDS = {
    "input": ("input", "continuous", None),
    "output": ("output", "continuous", None),
    "parameter": ("internal", "parameter", None),
    "constant": ("internal", "constant", None),
}


def describe(port: Port) -> str:
    """Return the description of a variable."""
    text = port.variable.description.replace("`", "") or port.name.replace("_", " ")
    return f"{text} (fixed at export)" if port.kind == "constant" else text


def model_description(unit: Unit, version: int, identifier: str, token: str) -> bytes:
    """Return the file. A variable's value reference is its place among the unit's ports, from 1."""
    root = Element("fmiModelDescription", fmiVersion=f"{version}.0", modelName=unit.name)
    root.attrib |= {
        "instantiationToken" if version == 3 else "guid": token,
        "description": unit.description.partition("\n")[0],
        "generationTool": f"{TOOL} {installed(TOOL)}",
        "variableNamingConvention": "flat",
    }
    if version == 1:
        root.attrib |= {"modelIdentifier": identifier, "numberOfContinuousStates": "0", "numberOfEventIndicators": "0"}
    else:
        _add_header(root, unit, version, identifier)
    variables = SubElement(root, "ModelVariables")
    for reference, port in enumerate(unit.ports, 1):
        _add_variable(variables, unit, port, reference, version)
    if version == 3:
        SubElement(variables, "Float64", name="time", valueReference="0", causality="independent", unit="s")
        variables[-1].attrib |= {"variability": "continuous", "description": "Time"}

    if version == 1:
        capabilities = SubElement(
            SubElement(SubElement(root, "Implementation"), "CoSimulation_StandAlone"), "Capabilities"
        )
        capabilities.attrib |= {"canHandleVariableCommunicationStepSize": "true", "canHandleEvents": "true"}
        capabilities.set("canNotUseMemoryManagementFunctions", "true")
    else:
        _add_structure(SubElement(root, "ModelStructure"), unit, version)
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


def _add_header(root: Element, unit: Unit, version: int, identifier: str) -> None:
    state = "FMUState" if version == 3 else "FMUstate"
    abilities = ["canHandleVariableCommunicationStepSize", f"canGetAndSet{state}", f"canSerialize{state}"]
    abilities += ["canNotUseMemoryManagementFunctions"] if version == 2 else []
    SubElement(root, "CoSimulation", dict.fromkeys(abilities, "true"), modelIdentifier=identifier)
    definitions = SubElement(root, "UnitDefinitions")
    for name in sorted({"s", *(port.variable.unit or "1" for port in unit.ports)}):
        definition = SubElement(definitions, "Unit", name=name)
        if (base := _in_base_units(name)) is not None:
            SubElement(definition, "BaseUnit", base)
    categories = SubElement(root, "LogCategories")
    for category in ("logStatusWarning", "logStatusError"):
        SubElement(categories, "Category", name=category)
    SubElement(root, "DefaultExperiment", startTime="0", stepSize="3600")


def _add_variable(parent: Element, unit: Unit, port: Port, reference: int, version: int) -> None:
    causality, variability, initial = (_FMI1_KINDS if version == 1 else _KINDS)[port.kind]
    element = SubElement(parent, "Float64" if version == 3 else "ScalarVariable", name=port.name)
    element.attrib |= {"valueReference": str(reference), "description": describe(port)}
    element.attrib |= {"causality": causality, "variability": variability} | ({"initial": initial} if initial else {})
    real = element if version == 3 else SubElement(element, "Real")
    real.attrib |= {"unit": port.variable.unit or "1", "start": repr(unit.value(port))}
    if port.variable.unit == "K":  # Our temperatures are in degC, so this is a difference.
        real.set("relativeQuantity", "true")
    real.attrib |= {"min" if kind in ("ge", "gt") else "max": repr(float(limit)) for kind, limit in port.limits.items()}


def _add_structure(structure: Element, unit: Unit, version: int) -> None:
    """List the outputs. They change only in a step, so none depends directly on an input."""
    outputs = [str(reference) for reference, port in enumerate(unit.ports, 1) if port.kind == "output"]
    for tag, dependencies in (("Output", {"dependencies": ""}), ("InitialUnknown", {})):
        parent = structure if version == 3 else SubElement(structure, f"{tag}s")
        for reference in outputs:
            if version == 3:
                SubElement(parent, tag, dependencies, valueReference=reference)
            else:
                SubElement(parent, "Unknown", dependencies, index=reference)


def _in_base_units(name: str) -> dict[str, str] | None:
    """Return the exponents of a unit such as W/(m2.K), or None if it has a part that is not known."""
    if name == "degC":
        return {"K": "1", "offset": str(KELVIN)}
    exponents: Counter[str] = Counter()
    for sign, part in zip((1, -1), name.split("/", 1), strict=False):
        for factor in part.strip("()").split("."):
            match = re.fullmatch(r"(1|[A-Za-z]+)(\d?)", factor)
            if not match or match[1] not in _BASE_UNITS:
                return None
            exponents.update({base: sign * int(match[2] or 1) * power for base, power in _BASE_UNITS[match[1]].items()})
    return {base: str(power) for base, power in exponents.items() if power}
