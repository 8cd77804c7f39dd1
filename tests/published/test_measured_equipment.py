"""Heat pumps, collectors and the tank against measurements. Nothing is fitted to the data that judge it."""

import numpy as np
import pandas
import pytest
from pvlib import solarposition

from cosim.signals.planes import Plane
from cosim.signals.sky import clear_sky, net_long_wave
from fmu.heat_pump import HeatPump
from fmu.hydronics import WaterTank
from fmu.slave import Instance
from fmu.solar import CertifiedCollector, CertifiedPvtCollector
from support import data_file

pytestmark = pytest.mark.filterwarnings(r"ignore:(HeatPump|Certified\w+)\x3a :UserWarning")


_BEHIND = {
    "heat": (
        "Theirs is IDEAS's. It splits the collector into three mixed volumes, which lag more and lose more than the "
        "certificate's equation does. Three such volumes give its error here too, and thirty give ours"
    ),
    "electricity": "Theirs is IDEAS's",
}


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def stepped(slave, dt, **inputs):
    instance, columns = Instance(slave), np.broadcast_arrays(*inputs.values())
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return pandas.DataFrame([vars(instance.step(dt, **dict(zip(inputs, row, strict=True)))) for row in rows])


@pytest.mark.parametrize("day", [2, 4])
def test_an_uncovered_pvt_module(day, evidence):
    log = np.loadtxt(data_file(f"measured/pvt-saar/PVT_UI_Typ{day}_measurements.txt"), skiprows=2)
    instants = np.arange(log[0, 0], log[-1, 0], 10.0)  # Between its rows, the log is interpolated as the peer does.
    log = np.array([np.interp(instants + 5, log[:, 0], column) for column in log.T]).T
    time, light, diffuse, angle, humidity, wind, air, inlet, flow, heat = log[:, [0, 1, 2, 4, 7, 9, 11, 12, 16, 17]].T
    magnus = np.log(humidity / 100) + 17.625 * air / (243.04 + air)
    certificate = {"optical_efficiency": 0.475, "diffuse_modifier": 1, "linear_loss": 7.411, "quadratic_loss": 0}
    certificate |= {
        "wind_loss": 1.7,
        "sky_loss": 0.437,
        "heat_capacity": 42_200,
        "wind_optical_loss": 0.003,
        "edition": 2013,
    }
    certificate |= {"modifier_angles": list(range(10, 80, 10)), "beam_modifiers": [1, 1, 0.99, 0.99, 0.98, 0.96, 0.92]}
    module = CertifiedPvtCollector(
        modules=1, gross_area=1.66, **certificate, rated_power=280, power_coefficient=-0.0041, electrical_losses=0.09
    )
    weather = {"irradiance": light.clip(min=0), "sky_irradiance": diffuse.clip(min=0), "incidence_angle": angle}
    weather |= {"wind_speed": wind, "air_temperature": air}
    weather["net_long_wave"] = net_long_wave(clear_sky(air, 243.04 * magnus / (17.625 - magnus)), air, 45)
    ours = stepped(module, 10, **weather, inlet_temperature=inlet, mass_flow=flow, specific_heat=1000 * heat)
    for name, kind, column in (("heat", "thermal", "heat"), ("electricity", "electrical", "electric_power")):
        times, measured, theirs = np.loadtxt(
            data_file(f"measured/pvt-saar/peer_{kind}_{day}.csv"), delimiter=",", skiprows=1
        ).T
        error, peer = rms(np.interp(times, time, ours[column]) - measured), rms(theirs - measured)
        what = f"An uncovered PV/T module from its certificate, on day {day}: RMS error of its {name}, W"
        evidence("Jonas and others (2019)", "measured").missed(what, round(error, 1), round(peer, 1), _BEHIND[name])
        assert error < 1.2 * peer


def test_a_year_of_a_collector_field(evidence):
    log = pandas.read_csv(
        data_file("measured/graz-collector-field/fhw_2017_5min.csv.gz"), index_col=0, parse_dates=True
    )
    sun = solarposition.ephemeris(log.index.tz_localize("UTC") + pandas.Timedelta(seconds=150), 47.047201, 15.436428)
    zenith, bearing = sun.apparent_zenith.to_numpy(), sun.azimuth.to_numpy()
    tilt, z, away = np.radians(30), np.radians(zenith), np.radians(bearing - 180)
    log["angle"] = np.degrees(np.arccos(np.cos(z) * np.cos(tilt) + np.sin(z) * np.sin(tilt) * np.cos(away)))
    log["beam"], log["diffuse"] = log.rd_bti.clip(lower=0), log.rd_dti.clip(lower=0)
    modifiers = [1, 0.99, 0.97, 0.94, 0.90, 0.82, 0.65, 0.32, 0]
    certificate = {"optical_efficiency": 0.745, "diffuse_modifier": 0.93, "linear_loss": 2.067, "quadratic_loss": 0.009}
    field = CertifiedCollector(
        modules=38, gross_area=13.57, heat_capacity=7313, beam_modifiers=modifiers, **certificate
    )
    mean = (log.te_in + log.te_out) / 2
    gain = 0.745 * (np.interp(log.angle, range(10, 100, 10), modifiers) * log.beam + 0.93 * log.diffuse)
    above = mean - log.te_amb
    log["equation"] = 515.66 * (gain - 2.067 * above - 0.009 * above**2 - 7313 * np.gradient(mean, 300))
    beam_share, sky_share, _ = Plane(tilt=30, rows=4, row_spacing=3.1, row_height=2.272).unshaded(180, zenith, bearing)
    log["shaded_beam"], log["shaded_diffuse"] = log.beam * beam_share, log.diffuse * sky_share
    running = log.min_flow > 0.3
    log = log[running.rolling(25, center=True, min_periods=1).max() > 0].dropna()  # With an hour before and after.

    def heat(beam, diffuse):
        light = {"irradiance": beam + diffuse, "sky_irradiance": diffuse, "incidence_angle": log.angle}
        fluid = {"inlet_temperature": log.te_in, "mass_flow": log.mass_flow.clip(lower=0), "specific_heat": log.cp}
        return stepped(field, 300, **light, **fluid, air_temperature=log.te_amb).heat.to_numpy()

    def excess(ours, theirs, rows):
        return 100 * (ours[rows].sum() / theirs[rows].sum() - 1)

    ours, every = heat(log.beam, log.diffuse), log.min_flow > 0.3
    unshaded, check = (
        every & (log.shadowed == 0),
        evidence("Ohnewein, Tschopp, Emberger and Hamilton-Jones (SunPeek)", "measured"),
    )
    what = "516 m2 of flat plates in Graz, in the unshaded hours of a year"
    check.close(f"{what}: heat above their certificate's equation, %", excess(ours, log.equation, unshaded), 0, abs=2)
    reason = (
        "The field gives less than its certificate: the equation itself is "
        f"{excess(log.equation, log.heat, unshaded):.1f} % high"
    )
    check.missed(f"{what}: heat above the measured, %", excess(ours, log.heat, unshaded), 0, reason)
    shaded = heat(log.shaded_beam, log.shaded_diffuse)
    found = [excess(ours, log.heat, every), excess(shaded, log.heat, every)]
    assert found[1] < found[0] - 2
    check.missed("The same in all running hours, without and with the shading of its rows, %", found, 0, "The same")


def test_four_hours_of_an_on_off_heat_pump(evidence):
    log = np.loadtxt(data_file("measured/rwth-heat-pump/MeasuredHeatPumpData.txt.gz"), skiprows=3)
    table = {"source_temperature": [0, 10, 0, 10], "load_outlet_temperature": [35, 35, 55, 55]}
    table |= {"capacity": [6100, 8400, 5700, 7600], "power": [1300, 1500, 1900, 2300]}
    water = {"load_inlet_temperature": log[:, 1] - 273.15, "load_mass_flow": 0.404317}
    brine = {"source_inlet_temperature": log[:, 9] - 273.15, "source_mass_flow": 0.8}
    ours = stepped(HeatPump(heating_catalogue=table), 1, heating_demand=1e5 * log[:, 6], **water, **brine)
    what = "An on/off brine heat pump from its table of four points, over four hours: electricity above the measured, %"
    excess = 100 * (ours.electric_power.sum() / log[log[:, 6] > 0, 3].sum() - 1)
    evidence("Wuellhorst (RWTH Aachen, 2021)", "measured").within(what, excess, -7, 7, theirs="IBPSA: -7.5")


def test_28_months_of_an_inverter_heat_pump(evidence):
    form = {"sep": ";", "decimal": ",", "index_col": 0, "encoding": "utf-8-sig"}
    log = pandas.read_csv(data_file("measured/esslingen-heat-pump/measurements_all.csv.gz"), **form)
    mended = pandas.read_csv(data_file("measured/esslingen-heat-pump/corrections.csv"), **form)
    log = log[~log.index.duplicated()]
    log, mended = (
        table.replace(",", ".", regex=True).apply(pandas.to_numeric, errors="coerce") for table in (log, mended)
    )
    log.update(mended.set_axis(mended.index.str[:19]).groupby(level=0).first())
    hours = log.set_axis(pandas.to_datetime(log.index)).resample("h")
    heat, power = (
        1000 * hours[name].first().interpolate().diff().shift(-1).fillna(0)
        for name in ("heat_out meter", "el_in meter")
    )
    source, supply = (hours[name].mean().interpolate() for name in ("heat_in temp", "heat_out temp"))

    def electricity(fraction):
        limits = {"max_supply_temperature": 90, "min_source_temperature": -50}
        unit = HeatPump(
            heating_capacity=1e7, carnot_fraction=fraction, approach_temperature=8, standby_power=500, **limits
        )
        inputs = {"heating_setpoint": supply, "source_inlet_temperature": source, "source_mass_flow": 100}
        return stepped(unit, 3600, heating_demand=heat.clip(lower=0), **inputs)[
            ["electric_power", "standby_electric_power"]
        ]

    first_year, guess = slice(8760), electricity(0.5)
    running, standing = guess[first_year].sum()
    fraction = 0.5 * running / (power.iloc[first_year].sum() - standing)
    excess = 100 * (electricity(fraction)[8760:].sum().sum() / power.iloc[8760:].sum() - 1)
    what = (
        f"A 210 kW heat pump, fitted on its first year ({fraction:.2f} of Carnot): electricity in the next 16 months "
        "above the measured, %"
    )
    evidence("Heible and Michely (2023)", "measured").within(what, excess, -5, 5)


def test_a_day_of_draws_from_a_tank(evidence):
    measured = pandas.read_csv(data_file("measured/water-heater-tank/measured_UEF50.csv"))
    peer = pandas.read_csv(data_file("measured/water-heater-tank/peer_UEF50.csv"), skipinitialspace=True)
    measured = measured[: len(peer)]
    peer, draws = peer[: len(measured)], measured["FlowRate(gal/min)"].fillna(0)
    tank = WaterTank(volume=0.17034, loss_conductance=1.899, initial_temperature=51.1, delivery_temperature=99)
    inputs = {"mains_temperature": measured["InletT(C)"].ffill(), "room_temperature": measured["AmbientT(C)"]}
    flow, heat = (
        draws * 3.785411784e-3 / 60 * 997,
        60 * peer.filter(like="Out (Wh)").sum(axis=1),
    )  # The peer's, as none was measured.
    ours = stepped(tank, 60, **inputs, draw_mass_flow=flow, heater_heat=heat)
    outlet = inputs["mains_temperature"] + ours.hot_water / (4180 * flow)
    steady = (draws > 0) & (draws.shift() > 0)  # In a draw's first minute, the sensor is still in the cold pipe.
    errors = (
        rms(ours.temperature - measured.filter(like="TankT").mean(axis=1)),
        rms((outlet - measured["OutletT(C)"])[steady]),
    )
    for name, error, most, theirs in zip(
        ("its mean", "its outlet in draws"), errors, (1.34, 1.01), (1.49, 0.94), strict=True
    ):
        what = f"A tank of 170 l in six layers through a day's draws: RMS error of {name}, K"
        evidence("HPWHsim's test of a water heater (Ecotope, 2024)", "measured").within(
            what, round(error, 2), high=most, theirs=f"HPWHsim: {theirs}"
        )
