"""Modelica's table files, turned into rows with a header."""

import re
from collections.abc import Callable

from cosim.errors import InputError, suggest

_DECLARATION = re.compile(r"(?m)^[ \t]*(?:double|float)\s+(\S+?)\s*\(\s*(\d+)\s*,\s*(\d+)\s*\).*")
_APART = re.compile(r"[\s,;]+")
TIME = "time of the year [s]"
"""The name that the first column gets, if the rows are a series."""


def is_modelica(text: str) -> bool:
    """Say whether a text has the mark of such a file, and a table."""
    return text.lstrip().startswith("#1") and bool(_DECLARATION.search(text))


def table_rows(
    text: str, name: str, score: Callable[[list[str]], int], wanted: str | None
) -> list[tuple[int, list[str]]]:
    """Return the table `wanted`, or the only one. Its columns have numbers from 1, unless a comment names them."""
    tables = {match[1]: match for match in _DECLARATION.finditer(text)}
    if wanted not in tables and (wanted or len(tables) > 1):
        problem = f'has no table "{wanted}".' if wanted else "has several tables. Name one as `sheet`."
        raise InputError(f"{name} {problem}{suggest(wanted or '', tables)}")
    table = tables[wanted or next(iter(tables))]
    following = _DECLARATION.search(text, table.end())
    first_line, (count, width) = text.count("\n", 0, table.start()) + 1, map(int, table.group(2, 3))
    lines = text[table.end() : following.start() if following else None].split("\n")
    split = (_APART.split(line.partition("#")[0].strip(" \t,;")) for line in lines)
    rows = [(number, cells) for number, cells in enumerate(split, first_line) if cells != [""]]
    if len(rows) != count or any(len(cells) != width for _, cells in rows):
        raise InputError(
            f"{name}, line {first_line}: the table is declared with {count} rows of {width} numbers, but does not "
            "have them. Look for a missing or a broken row."
        )
    comments = [line.partition("#")[2].strip() for line in [table[0], *lines[:50]]]
    headers = [[str(column + 1) for column in range(width)]]
    headers += [re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", line) else " +", line) for line in comments]
    headers.append([match[1] for line in comments if (match := re.match(r"C\d+\s+(.*)", line))])
    header = max((names for names in headers if len(names) == width), key=score)
    return [(first_line, header if score(header[:1]) else [TIME, *header[1:]]), *rows]
