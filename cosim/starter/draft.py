"""A study file in the making, with comments."""

import json
import textwrap
from typing import Any

_COMMENT_COLUMN = 36


class Draft:
    """Lines of TOML, and what to tell the user about them."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def comment(self, text: str) -> None:
        self.lines += ["", *textwrap.wrap(text, 110, initial_indent="# ", subsequent_indent="# ")]

    def note(self, text: str) -> None:
        """Say something both in the file and to the user."""
        self.notes.append(text)
        self.comment(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        self.comment(f"Warning: {text}")

    def table(self, name: str, settings: dict[str, Any], remarks: dict[str, str] | None = None) -> None:
        """Add a table.

        Its `layout` and `inputs` go one to a line, and `remarks` go beside the settings that they name.
        """
        self.lines += [*([] if self.lines[-1].startswith("#") else [""]), f"[{name}]"]
        flat = {key: value for key, value in settings.items() if key != "inputs"} | {
            "inputs": settings.get("inputs", {})
        }
        for outer in [key for key in ("layout", "inputs") if isinstance(flat.get(key), dict)]:
            flat |= {f"{outer}.{key}": value for key, value in flat.pop(outer).items()}
        for key, value in flat.items():
            line, remark = f"{key} = {_value(value)}", (remarks or {}).get(key)
            self.lines.append(f"{line:<{_COMMENT_COLUMN - 1}} # {remark}" if remark else line)

    def text(self) -> str:
        return "\n".join(self.lines).strip() + "\n"


def _value(value: Any) -> str:
    if isinstance(value, float):
        return repr(float(f"{value:.8g}"))
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    if not isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    lines = [""]
    for item in map(_value, value):
        if len(lines[-1]) + len(item) > 100:
            lines.append("")
        lines[-1] += f" {item},"
    return f"[{lines[0].strip(' ,')}]" if len(lines) == 1 else "[" + "".join(f"\n   {line}" for line in lines) + "\n]"
