"""Turns stipple drawings into lines, and has vpype confirm that each is one uncrossed line of the right size and length."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import vpype
from shapely import LineString

MM = 96 / 25.4  # vpype measures in pixels
GROUP = "translate(20 10) rotate(10) scale(1.5 0.8)"

# A page's attributes, and the pixels in one of its units.
PAGES = {
    "millimetres": ('width="210mm" height="148mm" viewBox="0 0 210 148"', MM),
    "inches, shifted": ('width="4in" height="3in" viewBox="-10 -20 240 180"', 1.6),
    "pixels": ('width="300" height="200"', 1),
    "other proportions": ('width="20cm" height="30cm" viewBox="0 0 200 150"', MM),
}


def read(path):
    lines, width, height = vpype.read_svg(str(path), quantization=0.05)
    return list(lines), (width, height)


def check(folder, page, pixels, dots, flags):
    drawing, out = folder / "dots.svg", folder / "line.svg"
    circles = "".join(
        f'<circle cx="{random.uniform(10, 100):.3f}" cy="{random.uniform(0, 100):.3f}" r="0.2"/>' for _ in range(dots)
    )
    drawing.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {page}><g transform="{GROUP}">{circles}</g></svg>')
    command = ["tourmaline", "solve", drawing, "--tour", out, "--json", "--quiet", *flags]
    length = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["length"] * pixels

    (rings, size), (lines, line_size) = read(drawing), read(out)
    if len(lines) != 1:
        return f"{len(lines)} lines"
    line = lines[0]
    centres = np.array([complex(r.real.min() + r.real.max(), r.imag.min() + r.imag.max()) / 2 for r in rings])
    faults = {
        "another size of page": not np.allclose(size, line_size),
        "another length": not np.isclose(np.abs(np.diff(line)).sum(), length, rtol=1e-6),
        "another count of corners": len(line) != dots + ("--open" not in flags),
        "a dot off the line": max(np.abs(line - centre).min() for centre in centres) > 0.05,
        "a crossing": not LineString(np.c_[line.real, line.imag]).is_simple,
    }
    return ", ".join(fault for fault, found in faults.items() if found)


def main():
    random.seed(1)
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, (page, pixels) in PAGES.items():
            for dots, flags in ((40, ["--open"]), (1500, ["--effort", "paper"])):
                fault = check(Path(folder), page, pixels, dots, flags)
                print(f"{name}, {dots} dots: {fault or 'ok'}")
                failed |= bool(fault)
    sys.exit(failed)


if __name__ == "__main__":
    main()
