"""The results of a response test: its table and its page."""

from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from cosim.clock import HOUR
from cosim.extension.system import Headline
from cosim.results.folder import REPORT
from cosim.results.page import cards, figure, messages, page
from cosim.systems.ground.response_test.log import Flags, Log
from cosim.systems.ground.response_test.methods import Fit
from fmu.slave.contract import Array

TABLE = "fit.csv"
_MOST_POINTS = 3000
_MODEL, _SLOPE, _LOG = "#c8402f", "#2470b3", "#8a939e"


class FitResults:
    """`summary` is the content of summary.json, and `folder` is None if nothing was written."""

    def __init__(self, summary: dict[str, Any], log: Log, model: Fit, slope: Fit) -> None:
        self.summary = summary
        self.folder: Path | None = None
        self._log, self._model, self._slope = log, model, slope

    @property
    def warnings(self) -> list[str]:
        """What the user should know before trusting the figures."""
        return list(self.summary["warnings"])

    def headlines(self) -> list[Headline]:
        found, model, slope = self.summary["response_test"], self._model, self._slope
        hours = f"From hour {found['first_hour']:.1f} to {found['last_hour']:.1f}, at {found['mean_power']:,.0f} W"
        return [
            ("Ground conductivity", f"{model.conductivity:.2f}", "W/(m K)", f"By the slope: {slope.conductivity:.2f}"),
            ("Borehole resistance", f"{model.resistance:.3f}", "m K/W", f"By the slope: {slope.resistance:.3f}"),
            ("Error of the fit", f"{model.rms_error:.3f}", "K RMS", hours),
        ]

    def write(self, folder: Path) -> None:
        """Write the table and the report into `folder`."""
        log = self._log
        columns = (log.seconds / HOUR, log.heat, log.temperature, self._model.temperature, self._slope.temperature)
        header = "hour,power,measured_temperature,model_temperature,line_source_temperature"
        np.savetxt(folder / TABLE, np.column_stack(columns), "%.7g", ",", header=header, comments="")
        body = f"""<p class="period">Thermal response test</p>{cards(self.headlines())}
{messages(self.summary["warnings"], self.summary["notes"])}
<h2>For a study</h2><pre id="paste">{escape(self.summary["response_test"]["settings"])}</pre>{self._figures()}"""
        (folder / REPORT).write_text(page(self.summary, body, None), encoding="utf-8")

    def _figures(self) -> str:
        log, fits = self._log, (("Model", self._model, _MODEL), ("Slope method", self._slope, _SLOPE))
        early = np.geomspace(1, len(log.seconds), _MOST_POINTS // 6).astype(int) - 1
        shown = np.union1d(early, np.arange(0, len(log.seconds), len(log.seconds) // _MOST_POINTS + 1))

        def line(name: str, values: Array, colour: str, rows: Flags | bool = True) -> dict[str, Any]:
            y = np.where(rows, values.round(4).astype(object), None)[shown].tolist()  # type: ignore[call-overload]
            x = (log.seconds[shown] / HOUR).round(4).tolist()
            return {"name": name, "mode": "lines", "x": x, "y": y, "line": {"color": colour, "width": 1.5}}

        def axes(unit: str, across: str = "Hours of heating", kind: str = "linear") -> dict[str, Any]:
            return {"xaxis": {"title": {"text": across}, "type": kind}, "yaxis": {"title": {"text": unit}}}

        fitted = [line("Measured", log.temperature, _LOG), line("Model", self._model.temperature, _MODEL)]
        fitted.append(line("Slope method", self._slope.temperature, _SLOPE, self._slope.rows))
        residuals = [
            line(name, log.temperature - found.temperature, colour, found.rows) for name, found, colour in fits
        ]
        drift = self.summary["response_test"]["drift"]
        drifts = [
            {
                "name": name,
                "x": [row["first_hour"] for row in drift],
                "y": [row[key] for row in drift],
                "line": {"color": colour},
            }
            for key, (name, _, colour) in zip(("model", "line_source"), fits, strict=True)
        ]
        return (
            f"<h2>Mean fluid temperature</h2>{figure('fit', fitted, axes('°C', kind='log'), 380)}<h2>Measured less "
            f"fitted</h2>{figure('residual', residuals, axes('K'), 260)}"
            f"<h2>Power</h2>{figure('power', [line('Power', log.heat, _LOG)], axes('W'), 220)}<h2>Conductivity by the "
            'starting hour</h2><p class="period">This spread says more of the uncertainty than the error of the fit '
            f"does.</p>{figure('drift', drifts, axes('W/(m K)', 'First hour that is fitted'), 280)}"
        )
