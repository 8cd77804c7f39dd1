"""The borefield and the fit of a response test against field and laboratory measurements."""

import gzip

import numpy as np
import pandas
import pytest
from scipy.special import exp1

import cosim
from fmu.ground import Borefield
from fmu.slave import Instance
from support import data_file, write_csv, write_study


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def fitted(folder, field, **test):
    study = write_study(folder, {"components": {"field": {"type": "borefield", **field}}, "response_test": test})
    return cosim.fit(study).summary["response_test"]


def both(found):
    return found["ground_conductivity"], found["borehole_resistance"]


def test_t1_a_line_source(tmp_path):
    seconds = 3600 * np.arange(10, 73)
    temperature = 12 + 50 * (0.1 + exp1(0.075**2 * 2.2e6 / (4 * 2.5 * seconds)) / (4 * np.pi * 2.5))
    assert temperature[[0, 14, 62]] == pytest.approx([21.500, 22.862, 24.595], abs=1e-3)
    write_csv(tmp_path / "log.csv", t=seconds, fluid=temperature, heat=[250_000] * 63)
    field = {"length": 5000, "ground_heat_capacity": 2.2e6, "ground_temperature": 12, "short_time": False}
    found = fitted(tmp_path, field, file="log.csv", elapsed_time="t", power="heat", mean_fluid_temperature="fluid")
    assert both(found["line_source"]) == pytest.approx((2.532, 0.1016), rel=0.002)  # Recomputed.
    assert both(found) == pytest.approx((2.5, 0.1), rel=0.002)


def test_t2_the_sandbox(tmp_path, evidence):
    time, inlet, outlet, power = np.loadtxt(data_file("beier-2011-sandbox.txt"), skiprows=2).T
    write_csv(tmp_path / "log.csv", t=time, inlet=inlet, outlet=outlet, heat=1056 * power)
    field = {"length": 18.3, "borehole_radius": 0.063, "leg_spacing": 0.053, "pipe_conductivity": 0.39}
    field |= {"pipe_heat_capacity": 1.8e6, "grout_conductivity": 0.73, "design_mass_flow": 0.197}
    field |= {"ground_heat_capacity": 2.55e6, "ground_temperature": 22.09}
    test = {"file": "log.csv", "elapsed_time": "t", "power": "heat"}
    test |= {"inlet_temperature": "inlet", "outlet_temperature": "outlet"}
    what = "`fit` on the sandbox: conductivity in W/(m K), and resistance in m K/W"
    ours = both(fitted(tmp_path, field, **test))
    evidence("Beier, Smith and Spitler (2011)", "measured").close(what, ours, (2.88, 0.165), rel=0.05)
    for hour, recomputed in {5: (2.720, 0.1510), 10: (2.924, 0.1579), 20: (2.981, 0.1599)}.items():
        assert both(fitted(tmp_path, field, **test, first_hour=hour)["line_source"]) == pytest.approx(
            recomputed, rel=0.01
        )


@pytest.mark.parametrize(
    ("site", "length", "radius", "capacity", "ground", "theirs"),
    [("Linz", 150, 0.0665, 2.3e6, 11.7, (2.214, 0.1104)), ("Dinsl", 99.3, 0.11, 2.35e6, 11.8, (2.306, 0.1049))],
)
def test_two_field_tests_against_pytrt(tmp_path, site, length, radius, capacity, ground, theirs, evidence):
    field = {
        "length": length,
        "borehole_radius": radius,
        "ground_heat_capacity": capacity,
        "ground_temperature": ground,
    }
    test = {"elapsed_time": {"column": "t [s]", "unit": "s"}, "power": "P [W]", "mean_fluid_temperature": "Tf [degC]"}
    found = fitted(tmp_path, field, file=str(data_file(f"measured/trt-pytrt/{site}.csv")), **test)
    what = f"The slope method on the test at {site}: conductivity in W/(m K), and resistance in m K/W"
    evidence("pyTRT (Peere, 2025)", "peer").close(what, both(found["line_source"]), theirs, rel=0.03)
    assert found["rms_error"] < found["line_source"]["rms_error"] < 0.03


def test_a_year_of_36_boreholes(evidence):
    def quarters(way):
        return np.loadtxt(
            data_file(f"measured/gew-borefield/probe_heat_{way}_GEW_2014_15min_Wh.prf.gz"), delimiter=";"
        )[:, 1]

    heat = (quarters("input") - np.abs(quarters("output")))[: 4 * 8760] * 4
    with gzip.open(data_file("measured/gew-borefield/comare_results_mean_fluid_temp.csv.gz"), "rt") as file:
        measured = np.loadtxt(file, delimiter=";", skiprows=1, usecols=1)
    field = {"rows": 3, "columns": 12, "spacing": 8, "length": 150, "borehole_radius": 0.08, "u_tubes": 2}
    field |= {"pipe_inner_radius": 0.0131, "pipe_outer_radius": 0.016, "leg_spacing": 0.1, "grout_conductivity": 2.0}
    field |= {"ground_conductivity": 1.6, "ground_heat_capacity": 4.32e6, "ground_temperature": 13}
    field |= {
        "fluid_specific_heat": 3795,
        "fluid_density": 1052,
        "fluid_viscosity": 4.103e-3,
        "fluid_conductivity": 0.48,
    }
    for name, resistance, most, peer in (
        ("computed", None, 0.850, "EED: 0.853"),
        ("of 0.1 m K/W", 0.1, 0.710, "ReSiE: 0.696"),
    ):
        ours = Instance(Borefield(**field, borehole_resistance=resistance))
        fluid = [
            ours.step(900, imposed_heat=watts, mass_flow=36 * 0.56 * 1.052).mean_fluid_temperature for watts in heat
        ]
        what = (
            "Mean fluid of 36 boreholes in each hour of a year, at the log's steps of 15 min, with a resistance "
            f"{name}: RMS error, K"
        )
        evidence("Bockelmann (2021)", "measured").within(
            what, rms(np.reshape(fluid, (-1, 4)).mean(axis=1) - measured), high=most, theirs=peer
        )


def test_a_small_borehole_to_its_steady_state(evidence):
    """It is scaled by 10, so that its week is two years of a borehole of 4 m."""
    log = np.loadtxt(data_file("measured/cimmino-2015/Cimmino_Bernier_2015_SmallScale.txt.gz"), skiprows=2)
    stored = np.loadtxt(data_file("measured/cimmino-2015/peer_ibpsa.csv"), delimiter=",", skiprows=1)[1:, 0] / 375**2
    ground = {"ground_conductivity": 0.262, "ground_heat_capacity": 1750 * 745, "ground_temperature": 0}
    field = Instance(Borefield(length=4, borehole_radius=0.0629, buried_depth=0.19, short_time=False, **ground))
    rises = [field.step(6000, imposed_heat=10 * watts, mass_flow=1).wall_temperature for watts in log[1:, 3]]
    errors = np.interp(stored, log[1:, 0], rises + log[1:, 8] - log[1:, 4])
    what = "Wall of a borehole of 0.4 m in sand over 168 h, on a rise of 41 K: RMS error, K"
    evidence("Cimmino and Bernier (2015)", "measured").within(
        what, round(rms(errors), 2), high=0.40, theirs="IBPSA: 0.96"
    )


def test_the_low_flow_test_misses_by_the_heat_between_its_legs(evidence):
    log = pandas.read_csv(data_file("measured/osu-multi-flow-trt/MFRTRT_Low_Flow_Loads.csv.gz"))
    stamps = pandas.to_datetime(log.pop("Date/Time"), format="%m/%d/%Y %I:%M:%S %p")
    seconds = (stamps - stamps[0]).dt.total_seconds()
    minutes = np.arange(60, seconds.max(), 60)
    heat, flow, inlet, outlet = (np.interp(minutes, seconds, log[name]) for name in log)
    rig = {"length": 76.2, "borehole_radius": 0.057, "leg_spacing": 0.0469, "pipe_inner_radius": 0.0109}
    rig |= {"pipe_outer_radius": 0.01335, "pipe_conductivity": 0.39, "pipe_heat_capacity": 950 * 1900}
    rig |= {"grout_conductivity": 1.2, "grout_heat_capacity": 2500 * 1560}
    rig |= {"ground_conductivity": 2.6, "ground_heat_capacity": 2.2e6, "ground_temperature": 16.1}

    def errors(**changes):
        field = Instance(Borefield(**rig | changes))
        steps = [field.step(60, imposed_heat=watts, mass_flow=mass) for watts, mass in zip(heat, flow, strict=True)]
        return np.array([step.mean_fluid_temperature for step in steps]) - (inlet + outlet) / 2

    with pytest.warns(UserWarning, match="Set uneven_wall = true"):
        even = errors()
    # A fault of the grout, the film or the ground would add the same resistance at every flow. This goes as 1 / flow.
    steady = [(minutes > 3600 * start) & (minutes < 3600 * (start + 8)) for start in (40, 104, 136, 160)]
    missing = np.array([-(even / heat * flow)[rows].mean() for rows in steady])
    assert flow[steady[-1]].mean() > 1.75 * flow[steady[0]].mean()
    assert np.ptp(missing) < 0.1 * missing.mean()
    uneven, closer = errors(uneven_wall=True), errors(uneven_wall=True, leg_spacing=0.037)
    assert even.mean() < uneven.mean() - 0.5 < closer.mean() - 1.5
    reason = (
        "The missing resistance goes as 1 / flow, so more heat passes between the legs than the inputs give. With legs "
        f"37 mm apart in place of the 47 mm assumed for the test, the bias would be {closer.mean():.1f} K"
    )
    what = "Mean fluid at a tenth of the usual flow, without and with `uneven_wall`: bias, K"
    evidence("Beier, Mitchell, Spitler and Javed (2018)", "measured").missed(
        what, [even.mean(), uneven.mean()], 0, reason
    )
