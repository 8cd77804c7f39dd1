"""A photovoltaic array."""

from fmu.slave import Record, Slave, Variable, setting

BAD_LIGHT = -1
_RATED_IRRADIANCE, _RATED_TEMPERATURE = 1000.0, 25.0
_NOMINAL_IRRADIANCE, _NOMINAL_AIR = 800.0, 20.0


class PvArray(Slave):
    """Modules at their maximum power point, with their inverter.

    Power is proportional to the light, and linear in the cells' temperature. That rises above the air's in proportion
    to the light. The defaults are those of a usual silicon module.
    """

    rated_power: float = setting("W", "At 1000 W/m2 and 25 C", ge=0)
    derating: float = setting("", "Share that is left after dirt, wiring, ageing and the inverter", 0.8, gt=0, le=1)
    temperature_coefficient: float = setting("1/K", "Change of the power with the cells", -0.004, ge=-0.01, le=0)
    nominal_cell_temperature: float = setting("degC", "At 800 W/m2 in air of 20 C", 45.0, ge=20, le=80)
    efficiency: float = setting("", "Of the modules as rated; it sets only their area", 0.2, gt=0, le=0.5)

    inputs = (
        Variable("irradiance", "W/m2", "Light on the array's plane", minimum=0),
        Variable("air_temperature", "degC", "Outdoor air"),
    )
    outputs = (
        Variable("electric_power", "W", "After the inverter", energy=-1, role="generation", quality="work"),
        Variable("cell_temperature", "degC", "Of the cells", 20.0),
        Variable("sunlight", "W", "On the modules", energy=1, quality="sun"),
        Variable("heat_loss", "W", "The part of it that is reflected or ends as heat", energy=-1),
    )
    statuses = {BAD_LIGHT: "irradiance is negative"}
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.irradiance < 0:
            return BAD_LIGHT
        warming = (parameters.nominal_cell_temperature - _NOMINAL_AIR) * inputs.irradiance / _NOMINAL_IRRADIANCE
        outputs.cell_temperature = inputs.air_temperature + warming
        rated = parameters.rated_power * inputs.irradiance / _RATED_IRRADIANCE
        when_warm = 1 + parameters.temperature_coefficient * (outputs.cell_temperature - _RATED_TEMPERATURE)
        outputs.electric_power = rated * parameters.derating * max(when_warm, 0.0)
        outputs.sunlight = rated / parameters.efficiency
        outputs.heat_loss = outputs.sunlight - outputs.electric_power
        return 0
