"""`make validate`: write docs/validation.md from the comparisons that the tests make."""

import itertools

import pytest

from evidence import KINDS

INTRODUCTION = """# Validation

Written by `make validate` from the tests, each of which asserts its rows. Only the first kind of evidence is validation
against the real world. The others show that geocosim calculates what its sources and its peers calculate.
"""
# Published figures for which we have no number of our own, as their inputs are not to be had.
NOT_COMPUTED = [
    ("Abedian (2016)", "Ground loads of the design month and the year", "They need cooling loads that are not given"),
    ("Abedian (2016)", "Compressor energy outside January, and daily hot water", "Only January's weather is given"),
    (
        "Abedian (2016)",
        "Exergy of the buffer tank; the compressor's share of 47 %",
        "The solar loop's states are missing",
    ),
    (
        "Fathollahi and Safarzadeh (2015)",
        "Differences from Kong et al. (2011)",
        "Their condensing temperature is not given",
    ),
    (
        "Ghezelbash (2014)",
        "Daily peaks, the best borehole lengths, and the PV layout",
        "The daily logs and the PV layout's sizes are not given",
    ),
    ("Karami, Sarhaddi and Sobhnamayan (2019)", "Errors against a test rig", "No measured data are given"),
    (
        "Karami, Sarhaddi and Sobhnamayan (2019)",
        "25 % in tank temperature and in both efficiencies; a minimum at the base case",
        "The paper's body and conclusions disagree, and its trends have no minimum",
    ),
    (
        "Minaei and Maerefat (2016)",
        "Exact hours of discomfort; operating hours that fall from each envelope to the next",
        "They hang on the coil, the set point and the air control, which are not given",
    ),
]


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def page(rows):
    """Return the page. Rows keep their order within a source, and one that repeats another is left out."""
    rows = sorted({repr(row): row for row in rows}.values(), key=lambda row: row["source"].lower())
    met = {kind: [row for row in rows if row["kind"] == kind and "reason" not in row] for kind in KINDS}
    missed = [row for row in rows if "reason" in row]
    counts = [[f"[{kind.capitalize()}](#{kind})", KINDS[kind].capitalize(), str(len(met[kind]))] for kind in KINDS]
    counts.append(
        ["[Not reproduced](#not-reproduced)", "Their figure, and why not", str(len(missed) + len(NOT_COMPUTED))]
    )
    parts = [INTRODUCTION.strip(), table(["Evidence", "Compared with", "Rows"], counts)]
    for kind in KINDS:
        parts.append(f"## {kind.capitalize()}")
        for source, group in itertools.groupby(met[kind], lambda row: row["source"]):
            cells = [[row[key] for key in ("what", "ours", "theirs", "tolerance")] for row in group]
            parts += [f"### {source}", table(["Quantity", "Ours", "Theirs", "Tolerance"], cells)]
    cells = [[row[key] for key in ("source", "what", "ours", "theirs", "reason")] for row in missed]
    parts += ["## Not reproduced", table(["Source", "Quantity", "Ours", "Theirs", "Reason"], cells)]
    parts += ["For these we have no figure of our own.", table(["Source", "Quantity", "Reason"], NOT_COMPUTED)]
    return "\n\n".join(parts) + "\n"


class Validation:
    """A pytest plugin. It writes the page only if every test that gives evidence ran and passed."""

    def __init__(self, path):
        self._path, self._rows, self._complete = path, {}, True

    def pytest_collection_modifyitems(self, items):
        items[:] = [item for item in items if "evidence" in item.fixturenames]

    def pytest_runtest_logreport(self, report):
        self._complete &= report.passed
        place = (*report.location[:2], report.nodeid)
        self._rows[place] = [row for name, row in report.user_properties if name == "evidence"]

    def pytest_sessionfinish(self, session):
        if hasattr(session.config, "workerinput"):
            return
        if self._complete and session.exitstatus == pytest.ExitCode.OK:
            self._path.write_text(
                page([row for _, rows in sorted(self._rows.items()) for row in rows]), encoding="utf-8"
            )
        else:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
            print(f"\n{self._path.name} was left as it is: a test failed, or was skipped for want of its data.")
