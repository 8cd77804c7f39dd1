"""A whole plant as one FMU: the master and its tables go into it with the slaves."""

from dataclasses import replace

import numpy as np

from cosim.master.graph import Plant
from cosim.master.layout import Layout
from cosim.master.records import MASTER, NODE
from cosim.plant.assembly import CONSTANTS
from cosim.plant.ports import LoadPort, PlantPort, ZonePort
from fmu.export.code import function_code, step_code
from fmu.export.unit import Port, Unit, word_of
from fmu.slave import Variable
from fmu.slave.contract import pack


def plant_unit(name: str, whole: Plant) -> Unit:
    """Return the unit of a plant without its building. All that fed the plant from outside becomes an input."""
    couplings = [node for node in whole.nodes if isinstance(node.slave, PlantPort | LoadPort | ZonePort)]
    nodes = [node for node in whole.nodes if node not in couplings]
    inside = {node.name for node in nodes}
    inputs: dict[str, Variable] = {}
    for node in nodes:
        for variable in node.slave.inputs:
            source = node.sources.get(variable.name)
            if isinstance(source, str) and source.partition(".")[0] not in inside:
                known = whole.columns.get(source, variable)
                known = known if known.description else replace(variable, unit=known.unit or variable.unit)
                inputs.setdefault(source, replace(known, start=whole.first_value(source), energy=0, role=None))
    layout = Layout(Plant(whole.calendar, nodes, externals=list(inputs)))
    for source, variable in inputs.items():
        layout.values[layout.slots[source]] = variable.start

    unit = Unit(name, f"The plant of the study {name}, with its loops solved inside.")
    values, saved = unit.add(layout.values), unit.add(layout.values[: layout.state_count])
    for source, variable in inputs.items():
        port = source.removeprefix(f"{CONSTANTS}.")
        unit.ports.append(Port.signal(port, "input", values + layout.slots[source], variable))
    outputs = [
        (f"{node.name}.{item.name}",) * 2 + (item,) for node in nodes if not node.hidden for item in node.slave.outputs
    ]
    for node in couplings:
        for item in node.slave.inputs:
            if str(source := node.sources.get(item.name)).partition(".")[0] in inside:
                outputs.append((f"{node.name}.{item.name}", str(source), item))
    for port, source, variable in outputs:
        unit.ports.append(Port.signal(port, "output", values + layout.slots[source], replace(variable, energy=0)))
    parameters = [unit.add_parameters(f"{node.name}.", node.slave, node.prepared) for node in layout.ordered]
    unit.end_state()

    tables = {"values": values, "saved": saved} | {name: unit.add(array) for name, array in layout.tables().items()}
    for index, (node, places) in enumerate(zip(layout.ordered, layout.places, strict=True)):
        row = tables["nodes"] + index * NODE.itemsize // 8
        targets = [parameters[index], *(values + place.start for place, _ in places)]
        for field, target in zip(("parameters", "state", "inputs", "outputs"), targets, strict=True):
            unit.pointers[row + word_of(NODE, field)] = target
        dtypes = (pack(node.prepared.parameters).dtype, *(dtype for _, dtype in places))
        unit.function_pointers[row + word_of(NODE, "step")] = unit.add_function(step_code(node.slave, dtypes))
        unit.add_messages(row + word_of(NODE, "status"), f"{node.name}: ", node.slave, node.prepared)
    master = np.zeros(1, MASTER)
    for field, count in layout.counts().items():
        master[field] = count
    unit.arguments = [unit.add(master)]
    unit.pointers |= {unit.arguments[0] + word_of(MASTER, name): word for name, word in tables.items()}
    unit.entry = unit.add_function(function_code("cosim.master.stepping:step_as_slave", (MASTER, float)))
    unit.messages.append((0, 1, "a loop of the plant did not converge, so this step is not to be trusted"))
    return unit
