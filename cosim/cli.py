"""The `geocosim` command: a thin layer over the functions of `cosim`."""

import contextlib
import gc
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import cosim
from cosim.errors import InputError, Progress, RunError, system_errors
from cosim.study.overrides import parse

app = typer.Typer(
    help="Couple borefields and heat pumps to EnergyPlus models, step by step.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_EXPLAINED = ("Borehole length", "Boreholes", "Cheapest split", "Whole building")
StudyName = Annotated[str, typer.Argument(help="A study file, or the name of an example.")]
Folder = Annotated[Path, typer.Option("--output", "-o", help="The results folder.")]
Overrides = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a setting, as in study.years=20.")
]
Workbook = Annotated[bool, typer.Option("--workbook", help="Also write the report's tables as tables.xlsx.")]
UsUnits = Annotated[bool, typer.Option("--us-units", help="Open the report in US units.")]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"geocosim {version('geocosim')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Take the options that come before a command."""


@app.command()
def examples(
    name: Annotated[str | None, typer.Argument(help="The example to copy.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The folder to copy it to.")] = None,
) -> None:
    """List the bundled studies, or copy one out to edit."""
    found = cosim.examples(name, output)
    if isinstance(found, Path):
        command = re.search(r"Use with: geocosim (\w+)|$", found.read_text(encoding="utf-8"))
        print(f"Copied. Run it with: geocosim {(command and command[1]) or 'run'} {_quoted(found)} -o out")
    else:
        for example, description in found.items():
            print(f"{example:<{max(map(len, found)) + 2}}{description}")


@app.command()
def products(
    words: Annotated[list[str] | None, typer.Argument(help="Words that the name or the type must have.")] = None,
) -> None:
    """List the real products that a component can name as its `product`."""
    from cosim.products.listing import listed, missing_sources

    found = listed(words or [])
    for product in found:
        print(f"{product.kind:<24}{product.name:<72} {product.summary}")
    print(f"{len(found)} products.", *missing_sources())


@app.command()
def init(
    model: Annotated[Path, typer.Argument(help="Your EnergyPlus model (IDF or epJSON). It is not changed.")],
    weather: Annotated[Path, typer.Argument(help="Its weather (EPW).")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The study file to write.")] = Path("study.toml"),
    coupling: Annotated[str, typer.Option(help='For ideal loads: "zone" adds fan coils on ground water.')] = "load",
    keep_temperatures: Annotated[
        bool, typer.Option("--keep-temperatures", help="Keep a hot loop's coils, and its boiler.")
    ] = False,
    hot_water: Annotated[bool, typer.Option("--hot-water", help="Serve the water heaters too.")] = False,
) -> None:
    """Read a model, and write a one-year study that runs it on a ground-source plant."""
    with _progress_bar() as progress:
        started = cosim.init(
            model,
            weather,
            output,
            coupling=coupling,
            progress=progress,
            keep_temperatures=keep_temperatures,
            hot_water=hot_water,
        )
    for note in started.notes:
        print(note)
    _warn(started.warnings)
    print(f"Wrote {output}. Run it with: geocosim run {_quoted(output)} -o out")


@app.command()
def run(
    study: StudyName,
    output: Folder = Path("out"),
    overrides: Overrides = None,
    workbook: Workbook = False,
    us_units: UsUnits = False,
) -> None:
    """Run a study, and write hourly.csv, summary.json and report.html."""
    with _progress_bar() as progress:
        results = cosim.run(study, output, overrides=_changes(overrides, workbook, us_units), progress=progress)
    _show(results, output)


@app.command()
def size(
    study: StudyName,
    output: Folder = Path("out"),
    overrides: Overrides = None,
    workbook: Workbook = False,
    us_units: UsUnits = False,
) -> None:
    """Find the borehole length that keeps the limits, or on a plot the whole layout, and run the study with it."""
    with _progress_bar() as progress:
        results = cosim.size(study, output, overrides=_changes(overrides, workbook, us_units), progress=progress)
    _show(results, output)


@app.command()
def fit(study: StudyName, output: Folder = Path("out"), overrides: Overrides = None) -> None:
    """Find the ground's conductivity and the borehole's resistance from the log of a thermal response test."""
    results = cosim.fit(study, output, overrides=parse(overrides or ()))
    for title, value, unit, detail in results.headlines():
        print(f"{title:<22}{value:>8} {unit} ({detail})")
    print(*results.summary["notes"], "", results.summary["response_test"]["settings"], "", sep="\n")
    _warn(results.warnings)
    print(f"Report: {output / 'report.html'}")


@app.command()
def sweep(
    study: StudyName,
    output: Folder = Path("out"),
    overrides: Overrides = None,
    workers: Annotated[int | None, typer.Option(help="Processes to use; all cores if left out.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on.")] = None,
    workbook: Workbook = False,
    us_units: UsUnits = False,
) -> None:
    """Run the study's variants and rank them. Run it again to resume."""
    with _progress_bar() as progress:
        changes = _changes(overrides, workbook, us_units)
        results = cosim.sweep(study, output, overrides=changes, workers=workers, scheduler=scheduler, progress=progress)
    lines = results.lines(10)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)))
    if results.reused:
        print(f"{results.reused} variants were taken from the earlier sweep in {output}.")
    _warn(results.warnings[:10])
    print(f"Report of all {len(results.summary['variants'])} variants: {output / 'report.html'}")


@app.command()
def export(
    study: StudyName,
    component: Annotated[str | None, typer.Argument(help="The component; the whole plant if left out.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The FMU to write.")] = None,
    fmi: Annotated[int, typer.Option(help="The FMI version: 2, 3, or 1 for EnergyPlus's own importer.")] = 2,
    system: Annotated[
        str | None, typer.Option(help="Build for linux, windows or macos alone, which is quicker.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Export a component, or the whole plant, as an FMU that needs no Python."""
    with _progress_bar() as progress:
        if progress:
            progress("Building (the first time takes a minute or two)", 0.0)
        exported = cosim.export(study, component, output, fmi=fmi, overrides=parse(overrides or ()), system=system)
    print(f"Inputs: {', '.join(exported.inputs) or 'none'}")
    print(f"Wrote {exported.path}, with {len(exported.outputs)} outputs and {len(exported.parameters)} parameters.")
    if exported.idf:
        print(f"Wrote {exported.idf}: the objects to paste into an EnergyPlus model.")


def _changes(overrides: list[str] | None, workbook: bool, us_units: bool) -> dict[str, object]:
    return parse([*(overrides or ()), *["report.workbook=true"] * workbook, *["report.units=us"] * us_units])


def _show(results: "cosim.Results", output: Path) -> None:
    from cosim.results.report import headlines

    lines = headlines(results.summary, results.own_systems)
    width = max(22, *(len(title) for title, *_ in lines))
    for title, value, unit, detail in lines:
        print(f"{title:<{width}}{value:>12} {unit}".rstrip() + (f" ({detail})" if title.startswith(_EXPLAINED) else ""))
    for note in results.summary["notes"]:
        print(note)
    _warn(results.warnings)
    print(f"Report: {output / 'report.html'}")


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _warn(warnings: list[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    columns = (*progress.Progress.get_default_columns()[:3], progress.TimeElapsedColumn())
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1.001)  # A task that reaches its total stops its clock.
        yield lambda stage, share: bar.update(task, description=stage, completed=share)


def _repeat_interrupt(unraisable: "sys.UnraisableHookArgs") -> None:
    """Python drops an interrupt that arrives in a finaliser or in a callback, of which a compiler makes many."""
    if unraisable.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(unraisable)


def main() -> None:
    """Run the command line. The exit status is 0 if it finished, 1 if the run failed and 2 if the input was refused."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is signal.SIG_DFL:  # nohup ignores one.
            signal.signal(getattr(signal, name), signal.default_int_handler)
    sys.unraisablehook = _repeat_interrupt
    os.environ["PYTHONSAFEPATH"] = "1"  # Or a sweep's workers would import files of the current folder.
    # Our matrices are too small for threads, which take time to start. A run makes many objects, and few cycles.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        with system_errors():
            app(prog_name="geocosim")
    except (InputError, RunError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()  # Spares the interpreter a last search for cycles.
