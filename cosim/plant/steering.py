"""What a plant needs in order to be controlled: its controllers, their periods, and what they see."""

from cosim.clock import HOUR
from cosim.errors import InputError
from cosim.loading.controllers import Controller
from cosim.loading.study import Study
from cosim.master.graph import Connection, Plant
from cosim.signals.weather import WEATHER_UNITS, EngineClock, weather_signal
from energyplus_models.editing.steering import is_engines
from energyplus_models.errors import ModelError
from energyplus_models.weather import Weather


def add_controllers(plant: Plant, study: Study, weather: Weather | None, clock: EngineClock | None) -> None:
    """Complete a plant that has its columns and its `controls`."""
    building = study.sections.building
    replays = bool(building and building.replay and plant.calendar.year_starts()[2:])
    plant.observed = study.all_observed()
    plant.seen = [name for name, item in plant.columns.items() if item.role != "off_own_setpoint"] + plant.observed
    plant.step_size = HOUR // clock.steps_per_hour if clock else study.sections.study.step
    plant.step_size = HOUR if replays and building and building.replay == "hourly" else plant.step_size
    if not building and (name := _of_engine(plant)):
        raise InputError(f'{study.name}: "{name}" is in an EnergyPlus model, and the study has no [building].')
    if replays:
        check_replayable(plant)
    for name, controller in study.having(Controller).items():
        if controller.period % plant.step_size:
            problem = f"{controller.period} s is not a whole number of the study's steps of {plant.step_size} s."
            raise InputError(f"{study.name}, components.{name}.period: {problem}")
        if needed := [key for key in controller.controls if plant.controls[key].needed]:
            raise InputError(f'{study.name}: "{needed[0]}" needs a value in the study, for when {name} gives it none.')
        plant.controllers.append(controller.plan(name))
        targets = [key.partition(".")[0] for key in controller.controls if not is_engines(key)]
        plant.connections += [Connection(name, target, "control", False) for target in dict.fromkeys(targets)]
    if weather is None or not (plant.controllers or study.is_live):
        return
    for name in WEATHER_UNITS:
        try:
            plant.outlook[f"weather.{name}"] = weather_signal(weather, name, plant.calendar, clock)
        except ModelError:  # A quantity that the file lacks has no forecast.
            continue


def check_replayable(plant: Plant) -> None:
    """Refuse to repeat a year of a building that is itself under control."""
    if name := _of_engine(plant):
        raise InputError(
            f'"{name}" needs the engine at every step, so its building cannot be replayed. Set building.replay = '
            "false, and size the plant without it."
        )


def _of_engine(plant: Plant) -> str | None:
    return next(filter(is_engines, [*plant.controls, *plant.observed]), None)
