"""The forms in which people save a file. Each takes plain text, and returns text or bytes that mean the same."""

import csv
import datetime
import gzip
import io
import re

import numpy as np
import openpyxl

from cosim.loading.study import Study
from cosim.simulation import assemble
from support import write_study

PERSIAN = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
ARABIC = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")
NUMBER = re.compile(r"-?\d+(\.\d+)?")
HEAT = np.arange(48) * 137.25 - 2000
START = datetime.datetime(2023, 3, 4)


def log(spell=datetime.datetime.isoformat, header="Time", first=START, step=1):
    """Return two days of rows, which begin on 4 March."""
    times = [first + datetime.timedelta(hours=step * row) for row in range(48)]
    return f"{header},Wärme,Flow\n" + "".join(f"{spell(t)},{heat},7\n" for t, heat in zip(times, HEAT, strict=True))


def read(folder, content, study=None, signal="Wärme", **series):
    """Return a series over the days of a study, and the warnings."""
    save(folder / "log", content)
    components = {"data": {"type": "series", "file": "log", "signals": {"x": signal}, **series}}
    path = write_study(folder, {"study": study or {"days": 2, "start": "03-04"}, "components": components})
    assembly = assemble(Study(path))
    signal = assembly.plant.signals["data.x"]
    rows = np.add.outer(signal.day_rows, np.arange(86400 // signal.interval)).ravel()
    return signal.values[rows].tolist(), assembly.plant.warnings


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def joined(rows, delimiter=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return out.getvalue()


def numbers(change, delimiter=","):
    """Return a form that respells every number."""
    return lambda text: joined(
        [[change(cell) if NUMBER.fullmatch(cell) else cell for cell in row] for row in rows_of(text)], delimiter
    )


def grouped(thousands, point):
    return lambda cell: f"{float(cell):,.2f}".translate({ord(","): thousands, ord("."): point})


def workbook(*texts, titles=("Notes", "Data", "More")):
    """Return a workbook with a sheet of notes, and then one for each text, with its numbers and dates as such."""

    def stored(cell):
        if re.fullmatch(r"\d{4}-\d\d-\d\d.*", cell):
            return datetime.datetime.fromisoformat(cell)
        return float(cell) if NUMBER.fullmatch(cell) else cell or None

    book, out = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, text in zip(titles, ("Made for the client\n", *texts), strict=False):
        sheet = book.create_sheet(title)
        for row in rows_of(text):
            sheet.append(list(map(stored, row)))
    book.save(out)
    return out.getvalue()


def with_line(place, line):
    def insert(text):
        lines = text.split("\n")
        return "\n".join([*lines[:place], line, *lines[place:]])

    return insert


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


TEXT = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n"),
    "gzip": lambda text: gzip.compress(text.encode(), 1),
    "no last line end": str.rstrip,
    "blank lines around": lambda text: f"\n \n{text}\n\n",
    "a blank line within": with_line(12, "  "),
    "an end-of-file mark": lambda text: f"{text}\x1a",
    "a code fence": lambda text: f"```text\n{text}```\n",
}
CELLS = {
    "semicolons and decimal commas": numbers(lambda cell: cell.replace(".", ","), ";"),
    "tabs in UTF-16": lambda text: joined(rows_of(text), "\t").encode("utf-16"),
    "all in quotes": lambda text: joined(rows_of(text), quoting=csv.QUOTE_ALL),
    "spaces after commas": lambda text: text.replace(",", ", "),
    "empty cells beside and below": lambda text: text.replace("\n", ",,\n") + ",,,\n,,,\n",
    "a title": lambda text: f"Site 7; as measured, revised\nExported,12 May 2024\n\n{text}",
    "lower case": str.lower,
    "Persian digits": numbers(lambda cell: cell.translate(PERSIAN).replace(".", "\u066b")),
    "workbook": workbook,
}
TABLES = {
    "semicolons": lambda text: joined(rows_of(text), ";"),
    "bars": lambda text: joined(rows_of(text), "|"),
    "aligned by spaces": lambda text: "".join("".join(f"{cell:>24}" for cell in row) + "\n" for row in rows_of(text)),
    "a sep line": lambda text: "sep=;\n" + joined(rows_of(text), ";"),
    "decimal commas in quotes": numbers(lambda cell: cell.replace(".", ",")),
    "thousands by commas": numbers(grouped(",", ".")),
    "thousands by points": numbers(grouped(".", ","), ";"),
    "thousands by thin spaces": numbers(grouped("\u202f", ","), ";"),
    "thousands by apostrophes": numbers(grouped("'", "."), ";"),
    "exponents": numbers(lambda cell: f"{float(cell):.8E}"),
    "true minus signs": numbers(lambda cell: cell.replace("-", "\u2212")),
    "Persian digits throughout": lambda text: text.translate(PERSIAN),
    "Persian fractions": numbers(lambda cell: "\u200f" + cell.translate(PERSIAN).replace(".", "/")),
    "Arabic digits": lambda text: text.translate(ARABIC),
    "upper case": str.upper,
    "columns reversed": lambda text: joined(row[::-1] for row in rows_of(text)),
    "groups above the header": with_line(0, "Readings,,Plant"),
    "a comment within": with_line(7, "# the logger was restarted"),
    "the header again": lambda text: with_line(9, text.split("\n")[0])(text),
    "the header as a comment": lambda text: f"# {text}",
    "a rule below the header": with_line(1, "-----,-----,-----"),
    "a total": lambda text: f"{text}Total,5,7\n",
    "a note below": lambda text: f"{text}\nSource: the operator\n",
    "workbook with a title and a total": lambda text: workbook(f"Readings\n\n{text}Sum,5,7\n"),
}
