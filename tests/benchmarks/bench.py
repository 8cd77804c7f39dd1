"""`make bench`: each speed target as a ratio of two things measured side by side, with warm caches.

Name benchmarks on the command line to run only those. The exit status is 1 if a target is missed.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import design
import holding
import numpy as np
import platformdirs
import pygfunction
import pytest
import startup
from measuring import ratio, side_by_side, timed

import cosim
from cosim.coupling.replay import hourly_means, replay
from cosim.errors import silently
from cosim.files.models import read_model
from cosim.loading.study import Study
from cosim.master.master import Master
from cosim.simulation import assemble, simulate
from energyplus_models import process
from energyplus_models.idf import Model
from energyplus_models.installation import data_dictionary
from fmi_support import export_case, host_command
from support import (
    CHICAGO,
    GROUND,
    ROOT,
    data_file,
    field_study,
    geocosim,
    model_text,
    noisy_load,
    plant_study,
    run_uncoupled,
    with_period,
)

BENCHMARKS = {}
RELEASE = "0d0593a"
TEN_BY_TEN = startup.TEN_BY_TEN


def benchmark(function):
    BENCHMARKS[function.__name__] = function
    return function


def year_of(folder, name):
    """Write a year of one of EnergyPlus's example models, and the study that `init` makes of it."""
    (folder / "model.idf").write_text(with_period(model_text(name)))
    study = cosim.init(folder / "model.idf", CHICAGO, folder / "study.toml").study
    study.write_text(study.read_text().replace("compare = true", "compare = false"))
    return folder / "model.idf", study


def stepping(study, **overrides):
    """Return a measurement of the master alone, on a plant that is already prepared."""
    plant = assemble(Study(study, overrides)).plant
    return timed(lambda: Master(plant).run(3600, lambda stage, share: None))


def pygfunction_loop(heat, years=20, field=None, ground=GROUND):
    """Return a measurement of pygfunction's Claesson-Javed loop alone, with its g-function at hand."""
    conductivity, length = ground["ground_conductivity"], TEN_BY_TEN["length"]
    field = field or pygfunction.borefield.Borefield.rectangle_field(10, 10, 6.0, 6.0, length, 2.0, 0.075)
    times = pygfunction.load_aggregation.ClaessonJaved(3600, years * 8760 * 3600).get_times_for_simulation()
    g = field.evaluate_g_function(conductivity / ground["ground_heat_capacity"], times)
    per_metre = np.tile(heat, years) / field.H.sum()

    def loop():
        aggregation = pygfunction.load_aggregation.ClaessonJaved(3600, years * 8760 * 3600)
        aggregation.initialize(g / (2 * np.pi * conductivity))
        rise = np.empty(len(per_metre))
        for hour, load in enumerate(per_metre):
            aggregation.next_time_step((hour + 1) * 3600)
            aggregation.set_current_load(load)
            rise[hour] = aggregation.temporal_superposition()

    return timed(loop)


@benchmark
def own_borefield(folder):
    model, study = year_of(folder, "GSHP-GLHE")
    stock = [data_dictionary().with_name("energyplus"), "-w", CHICAGO, "-d", folder / "alone", model]
    coupled = timed(lambda: geocosim("run", study, "-o", folder / "out").check_returncode())
    alone = timed(lambda: subprocess.run(stock, capture_output=True, check=True))
    yield ratio("GSHP-GLHE: whole process / the engine with its own borefield", side_by_side(coupled, alone, 2), 0.6)


@benchmark
def coupling_overhead(folder):
    """A shared machine drifts by more than this difference, so both runs share one core and count processor time."""
    model, study = year_of(folder, "5ZoneAirCooled")
    cosim.run(study, overrides={"study.days": 1})
    seconds, run, cores = {True: 0.0, False: 0.0}, process.run, os.sched_getaffinity(0)

    def watched(job, output, partner, *more):
        result, log = run(job, output, partner, *more)
        seconds[partner is not None] += log.seconds
        return result, log

    process.run = watched
    os.sched_setaffinity(0, {max(cores)})
    try:
        with ThreadPoolExecutor() as pool:
            for index in range(3):
                alone = pool.submit(run_uncoupled, model.read_text(), folder / f"alone{index}")
                cosim.run(study)
                alone.result()
    finally:
        process.run = run
        os.sched_setaffinity(0, cores)
    yield ratio("5ZoneAirCooled: inside the engine, coupled / uncoupled", (seconds[True] / 3, seconds[False] / 3), 1.1)


@benchmark
def comparison(folder):
    _, study = year_of(folder, "5ZoneAirCooled")

    def run(compare, forget=False):
        def whole_process():
            geocosim("run", study, "-o", folder / "out", "--set", f"building.compare={compare}").check_returncode()

        def measure():
            cache = os.environ.get("GEOCOSIM_CACHE") or platformdirs.user_cache_dir("geocosim")
            if forget:
                shutil.rmtree(Path(cache) / "as given", ignore_errors=True)
            return timed(whole_process)()

        return measure

    times = np.min([[run("true", forget=True)(), run("true")(), run("false")()] for _ in range(4)][1:], axis=0)
    yield ratio("5ZoneAirCooled: a first run with the comparison / without", times[[0, 2]], 1.3)
    yield ratio("5ZoneAirCooled: a later run with the comparison / without", times[[1, 2]], 1.05)


@benchmark
def conversion(folder):
    """The corpus has the large office at 24.2. Opening it in a new process includes loading both schemas."""
    model = folder / "model.idf"
    model.write_text(read_model(data_file("corpus/24.2/EMSPlantOperation_largeOff.idf.gz")))
    opening = f"from energyplus_models.idf import Model; Model(open({str(model)!r}).read(), 'model.idf').text()"
    converting = timed(lambda: subprocess.run([sys.executable, "-c", opening], check=True))
    year = with_period(Model(model.read_text(), model.name).text())
    times = min(converting() for _ in range(3)), timed(lambda: run_uncoupled(year, folder / "alone"))()
    yield ratio("The large office: a process that converts it / a year of it", times, 0.1)


@benchmark
def borefield(folder):
    heat = noisy_load(300e3)
    study = field_study(folder, heat, years=20, mass_flow=30.0, **TEN_BY_TEN)
    times = side_by_side(pygfunction_loop(heat), stepping(study), 5)
    yield ratio("20 hourly years: pygfunction's loop / the master", times, at_least=100)


@benchmark
def long_runs(folder):
    study = plant_study(folder, -noisy_load(25e3), years=25)

    def whole_run(years):
        return timed(lambda: cosim.run(study, folder / "out", overrides={"study.years": years}))

    # Linear growth gives at most 4, since a run also has a fixed cost. The rest is allowed for noise.
    yield ratio("Plant alone, results included: 100 years / 25 years", side_by_side(whole_run(100), whole_run(25)), 4.4)
    # A child's own high-water mark, which unlike its ru_maxrss does not inherit this process's.
    script = (
        f"import cosim; cosim.run({str(study)!r}, {str(folder / 'out')!r}); print(open('/proc/self/status').read())"
    )
    status = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    megabytes = int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024 / 1e6
    yield "Plant alone, 25 years: peak memory", f"{megabytes:.0f} MB", "under 500 MB", megabytes < 500


def export_anew(folder, names):
    """Export under a new name, for which no library is cached."""
    geocosim("export", "office-gshp", *names, "-o", f"unit{time.time_ns()}.fmu", cwd=folder).check_returncode()


@benchmark
def fmu(folder):
    steps = 20 * 8760
    command = [*host_command(folder, export_case(folder, "borefield", **TEN_BY_TEN), steps), "time"]
    times = side_by_side(
        pygfunction_loop(noisy_load(300e3)), lambda: float(subprocess.check_output(command, env={})), 5
    )
    yield ratio("20 hourly years: pygfunction's loop / the borefield's FMU in a C host", times, at_least=50)
    for title, component in (("the borefield", ["field"]), ("the whole plant", [])):
        export = timed(lambda names=component: export_anew(folder, names))
        seconds = [export(), export()][1]
        yield f"Export of {title} of office-gshp", f"{seconds:.1f} s", "under 10 s", seconds < 10


@benchmark
def sweep(folder):
    study = plant_study(folder, -noisy_load(25e3), years=20)
    grid = {
        "components.heat_pump.carnot_fraction": np.linspace(0.4, 0.6, 20).tolist(),
        "components.field.length": list(range(100, 200, 10)),
    }
    release = folder / "release"
    subprocess.run(["git", "archive", RELEASE, "--output", folder / "release.tar"], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", release)

    def whole_process(source, workers, **more):
        script = (
            f"import cosim; cosim.sweep({str(study)!r}, overrides={ ({'sweep.grid': grid} | more)!r}, "
            f"workers={workers})"
        )
        return timed(lambda: subprocess.run([sys.executable, "-c", script], cwd=source, check=True))()

    for source in (release, ROOT):
        whole_process(source, 2, **{"study.years": 1})
    two, one, theirs = whole_process(ROOT, 2), whole_process(ROOT, 1), whole_process(release, 2)
    yield ratio("200 variants of 20 years: two cores / one", (two, one), at_most=0.6)
    yield ratio(f"The same on two cores: release {RELEASE} / ours", (theirs, two), at_least=4)


@benchmark
def solar(folder):
    loop = pygfunction_loop(noisy_load(300e3))
    for name in ("solar-gshp", "pvt-buried-tank", "dx-water-heater"):
        year = hourly_means(simulate(Study(name, {"study.years": 1}), folder, silently, keep_trace=True).trace)
        plant = assemble(Study(name, {"study.years": 20})).plant
        times = side_by_side(timed(lambda plant=plant, year=year: replay(Master(plant), year)), loop, 5)
        yield ratio(f"20 hourly years of {name} by replay: the master / pygfunction's loop", times, at_most=1)


@benchmark
def hybrid(folder):
    times = side_by_side(stepping("hybrid-cooler", **{"study.years": 20}), pygfunction_loop(noisy_load(300e3)), 5)
    yield ratio("20 hourly years of hybrid-cooler: the master / pygfunction's loop", times, at_most=1)


@benchmark
def station(folder):
    from station import measure

    yield from measure(folder)


for each in (design.g_function, design.sizing, design.layout, holding.live):
    benchmark(each)
benchmark(startup.whole_process)
benchmark(startup.ten_times)


def main(names):
    missed = False
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            try:
                for title, figure, target, met in BENCHMARKS[name](Path(folder)):
                    print(f"{title}: {figure} ({target}: {'met' if met else 'MISSED'})", flush=True)
                    missed |= not met
            except pytest.skip.Exception as reason:
                print(f"{name}: skipped, {reason}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
