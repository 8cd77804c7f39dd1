"""Read the engine's error file. A run can end "successfully" with thousands of severe errors in it."""

import re
from dataclasses import dataclass
from pathlib import Path

_QUOTED_ERRORS, _QUOTED_LINES = 5, 4


@dataclass(frozen=True)
class Log:
    """The engine's version, and each severe or fatal error with the lines that continue it."""

    version: str | None
    errors: list[list[str]]
    severe_errors: int
    """The engine's own count, in which an error that recurs counts every time."""
    seconds: float = 0.0
    """The processor time inside the engine's run, its callbacks included."""

    def quote(self) -> str:
        """Return the first errors as indented text."""
        lines = [line for error in self.errors[:_QUOTED_ERRORS] for line in error[:_QUOTED_LINES]]
        if len(self.errors) > _QUOTED_ERRORS:
            lines.append(f"... and {len(self.errors) - _QUOTED_ERRORS} more")
        return "\n".join(f"  {line}" for line in lines)


def read_log(folder: Path) -> Log:
    """Read eplusout.err in `folder`. If the engine never wrote it, the log is empty."""
    path = folder / "eplusout.err"
    text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
    version = re.search(r"Version (\d+\.\d+\.\d+)", text)
    found = re.findall(r"(?m)\*\* +(?:Severe|Fatal) +\*\*.*(?:\n.*\*\* +~~~ +\*\*.*)*", text)
    errors = [[line.strip() for line in error.split("\n")] for error in found]
    total = re.search(r"EnergyPlus (?:Completed|Terminated).*; (\d+) Severe Errors", text)
    return Log(version and version[1], errors, int(total[1]) if total else len(errors))
