"""Fill a buffer tank while electricity is cheap."""

import datetime
from collections.abc import Callable, Sequence

Forecast = Callable[[str, int], Sequence[float]]


class Charger:
    """Runs the heat pump ahead of a dear spell in heating weather, until the tank is `full`."""

    def __init__(self, power: float, full: float, hours_ahead: int) -> None:
        self.power, self.full, self.horizon = power, full, 3600 * (hours_ahead + 1)

    def control(self, time: datetime.datetime, seen: dict[str, float], forecast: Forecast) -> dict[str, float | None]:
        prices = forecast("tariff.price", self.horizon)
        cold_ahead = min(forecast("weather.air_temperature", self.horizon)) < 12
        charges = cold_ahead and max(prices) > 2 * prices[0] and seen["tank.temperature"] < self.full
        return {"heat_pump.heating_demand": self.power if charges else None}  # None leaves it to the tank's thermostat.
