"""What the tests of the gas station share: direct calls of CoolProp, and short ways to step and run."""

import functools
import warnings

from CoolProp import CoolProp

import cosim
from fmu.slave import Instance
from fmu.station.composition import CONSTITUENTS, SOUTH_PARS

KELVIN, OUTLET = 273.15, 1.724e6
RICH = {"methane": 80, "ethane": 10, "propane": 5, "n_butane": 2, "nitrogen": 1, "carbon_dioxide": 2}
LEAN = {"methane": 0.813, "ethane": 0.029, "propane": 0.005, "nitrogen": 0.144, "carbon_dioxide": 0.009}


class Flash:
    """A gas in CoolProp, with no table. Temperatures are in degrees Celsius."""

    def __init__(self, composition=SOUTH_PARS, gas_phase=True):
        self.state = CoolProp.AbstractState("HEOS", "&".join(CONSTITUENTS[name].coolprop_name for name in composition))
        self.state.set_mole_fractions([share / sum(composition.values()) for share in composition.values()])
        if gas_phase:
            self.state.specify_phase(CoolProp.iphase_gas)

    def at(self, temperature, pressure):
        self.state.update(CoolProp.PT_INPUTS, pressure, temperature + KELVIN)
        return self.state

    def enthalpy(self, temperature, pressure):
        return self.at(temperature, pressure).hmass()

    def temperature(self, enthalpy, pressure):
        self.state.update(CoolProp.HmassP_INPUTS, enthalpy, pressure)
        return self.state.T() - KELVIN

    def isentropic_drop(self, temperature, high, low):
        entering, entropy = self.enthalpy(temperature, high), self.state.smass()
        self.state.update(CoolProp.PSmass_INPUTS, low, entropy)
        return entering - self.state.hmass()


def stepper(slave):
    """Return a function that takes an hour's step with this gas, and shows no warnings."""
    instance = Instance(slave)

    def step(temperature, pressure, flow=1.0, dt=3600.0, **inputs):
        with warnings.catch_warnings(action="ignore"):
            return instance.step(dt, inlet_temperature=temperature, inlet_pressure=pressure, mass_flow=flow, **inputs)

    return step


def run(example, changes=None, years=1):
    """Run a station's example without its economics."""
    return cosim.run(f"station-{example}", overrides={"study.years": years, "economics": None} | (changes or {}))


@functools.cache
def whole_life(example):
    """Return the summary of an example just as it ships, and the mean of each column in each year."""
    results = cosim.run(f"station-{example}")
    hourly = results.hourly.reset_index(drop=True)
    return results.summary, hourly.groupby(hourly.index // 8760 + 1).mean(), hourly.max()
