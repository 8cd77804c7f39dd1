"""Keep a model's own EMS programs running when equipment that they watch or switch is replaced."""

from energyplus_models.idf import Model, same

_SYSTEM = "EnergyManagementSystem"


def detach(model: Model, equipment: str, prefix: str) -> list[str]:
    """Make the equipment's sensors read zero and its actuators act on nothing. Return their names."""
    detached = []
    for item in model.objects(f"{_SYSTEM}:Sensor", f"{_SYSTEM}:InternalVariable", f"{_SYSTEM}:Actuator"):
        if len(item.obj) < 4 or not same(item.obj[2], equipment) or "NODE" in str(item.obj[3]).upper():
            continue
        detached.append(name := str(item.Name))
        schedule = f"{prefix}_stand_in_{len(detached)}"
        model.add("ScheduleTypeLimits", f"{schedule}_limits")
        model.add("Schedule:Constant", schedule, f"{schedule}_limits", 0)
        if same(item.key, f"{_SYSTEM}:Actuator"):
            model.add(f"{_SYSTEM}:Actuator", name, schedule, "Schedule:Constant", "Schedule Value")
        else:
            model.add(f"{_SYSTEM}:Sensor", name, schedule, "Schedule Value")
        model.remove(item)
    return detached
