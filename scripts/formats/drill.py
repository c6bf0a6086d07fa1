"""Sorts drill files of many dialects, and has gerbonara confirm that each holds the same holes with the same tools."""

import itertools
import random
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from gerbonara import ExcellonFile
from gerbonara.cam import FileSettings
from gerbonara.utils import MM, Inch

TOOLS = 3


@dataclass
class Dialect:
    header: str  # the lines that state the unit and the format, if any
    whole: int
    decimals: int
    kept: str  # which zeros are written: "LZ", "TZ", "all", or "point" for a decimal point
    tools: str = "defined"  # or "listed" in comments, or "stops": listed, and changed at each M00
    also: tuple = ()  # other readings that fit the file, as (whole, decimals, suppressed zeros)

    def number(self, steps):
        sign, digits = "-" * (steps < 0), f"{abs(steps):0{self.whole + self.decimals}}"
        if self.kept == "point":
            return f"{steps / 10**self.decimals:.{self.decimals}f}"
        return sign + ({"LZ": digits.rstrip("0"), "TZ": digits.lstrip("0"), "all": digits}[self.kept] or "0")

    def readings(self):
        unit = MM if "METRIC" in self.header or "M71" in self.header else Inch
        meant = (self.whole, self.decimals, "leading" if self.kept == "TZ" else "trailing")
        return [FileSettings(unit=unit, number_format=(i, d), zeros=zeros) for i, d, zeros in (meant, *self.also)]


PADDED_6 = ((2, 4, "leading"), (3, 3, "trailing"))
PADDED_8 = ((3, 5, "leading"), (4, 4, "trailing"), (2, 6, "leading"))
DIALECTS = {
    "decimal mm": Dialect("FMAT,2\nMETRIC", 3, 3, "point"),
    "decimal inch": Dialect("INCH", 2, 4, "point"),
    "stated TZ": Dialect("METRIC,TZ,000.000", 3, 3, "TZ"),
    "stated LZ": Dialect("METRIC,LZ,0000.00", 4, 2, "LZ"),
    "format comment LZ": Dialect(";FILE_FORMAT=2:5\nINCH,LZ", 2, 5, "LZ"),
    "format comment 4:4": Dialect(";FILE_FORMAT=4:4\nMETRIC,LZ", 4, 4, "all"),
    "only TZ": Dialect("INCH,TZ", 2, 4, "TZ", also=((2, 5, "leading"), (3, 3, "leading"))),
    "only LZ": Dialect("INCH,LZ", 2, 4, "LZ", also=((3, 3, "trailing"),)),
    "unstated, shortened": Dialect("M72", 2, 5, "TZ", also=((2, 4, "leading"),)),
    "unstated, padded": Dialect("M71", 3, 3, "all", also=PADDED_6),
    "no header": Dialect("", 3, 5, "all", "listed", PADDED_8),
    "stops": Dialect("", 2, 4, "all", "stops", PADDED_6),
}


def header(dialect):
    if dialect.tools == "defined":
        return ["M48", dialect.header, *(f"T{t:02}C0.{t}5" for t in range(1, TOOLS + 1)), "%", "G90", "G05"]
    listed = "Holesize {0}. = {0}4.000000 Tolerance = +0.000000/-0.000000 PLATED MILS Quantity = 1"
    names = [f"T{t:02}" if dialect.tools == "listed" else "" for t in range(1, TOOLS + 1)]
    return [*(f";{name} {listed.format(t)}" for t, name in enumerate(names, 1)), "%", "G90"]


def drill_file(dialect, rng):
    def pair(low, high):
        steps = [rng.randrange(low, high) * 10 ** (dialect.decimals - 2) for _ in "XY"]
        return [axis + dialect.number(step) for axis, step in zip("XY", steps)]

    lines = header(dialect)
    for run in range(TOOLS if dialect.tools == "stops" else 2 * TOOLS):
        if dialect.tools != "stops":
            lines.append(f"T{run % TOOLS + 1:02}")
        elif run > 0:
            lines.append("M00")
        for _ in range(rng.randrange(5, 40)):
            (x, y), (dx, dy), (x2, y2) = pair(-200, 900), pair(-30, 30), pair(0, 900)
            choices = [[x + y], [x], [y], [x + y, f"R{rng.randrange(1, 6):02}{rng.choice([dx, dy, dx + dy])}"]]
            choices += [[x + y, "M06"], [f"G00{x}{y}", "M15", f"G01{x2}{y2}", "M16", "G05"]]
            lines += rng.choices(choices, weights=[30, 5, 5, 8, 1, 2])[0]
    return "\n".join([*lines, "M30", ""])


def holes(text, settings):
    """Counts the holes and slots in each block between stops, by place and tool."""
    found, seen = Counter(), 0
    parts = text.split("M06\n")
    for block in range(len(parts)):
        made = ExcellonFile.from_string("M06\n".join(parts[: block + 1]), settings=settings.copy()).objects
        for cut in made[seen:]:
            place = (cut.x, cut.y) if hasattr(cut, "x") else (cut.x1, cut.y1, cut.x2, cut.y2)
            found[block, cut.tool.diameter, cut.tool.plated, *(round(value, 7) for value in place)] += 1
        seen = len(made)
    return found


def main():
    warnings.simplefilter("ignore")
    failures = compared = 0
    with tempfile.TemporaryDirectory() as folder:
        given, solved = Path(folder, "given.drl"), Path(folder, "sorted.drl")
        for (name, dialect), seed in itertools.product(DIALECTS.items(), range(5)):
            given.write_text(drill_file(dialect, random.Random(seed)))
            subprocess.run(["tourmaline", "solve", "-q", given, "--tour", solved], check=True, stdout=subprocess.PIPE)
            for settings in dialect.readings():
                before, after = holes(given.read_text(), settings), holes(solved.read_text(), settings)
                compared += before.total()
                if not before or before != after or given.read_text() == solved.read_text():
                    print(f"{name}, seed {seed}, {settings}: lost {list(before - after)[:3]}, or was not sorted")
                    failures += 1
    print(f"{len(DIALECTS)} dialects, {compared} holes and slots compared, {failures} readings differ")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main())
