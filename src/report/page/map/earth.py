"""Writes earth.txt from `countries-110m.json` of the npm package world-atlas 2.0.2.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python3 earth.py package/countries-110m.json > earth.txt

That file is Natural Earth 4.1.0 as TopoJSON, in which a line that two countries share is stored
once. The rings of `land` become the coasts, and every other line is a border.
"""

import json
import sys
from itertools import accumulate
from pathlib import Path

Point = tuple[int, int]

STEPS_PER_DEGREE = 20


def encode(points: list[Point]) -> str:
    """Each step from the last point, in the encoding that `earth.rs` describes."""
    codes: list[int] = []
    for point, last in zip(points, [(0, 0), *points], strict=False):
        if point == last and codes:
            continue
        for step in (point[0] - last[0], point[1] - last[1]):
            value = 2 * step if step >= 0 else -2 * step - 1
            while value >= 32:
                codes.append(32 + value % 32)
                value //= 32
            codes.append(value)
    return "".join(chr(63 + code) for code in codes)


def main() -> None:
    topology = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]

    def line(index: int) -> list[Point]:
        """A negative index is the complement of a line's own, and reverses it."""
        steps = topology["arcs"][max(index, ~index)]
        lons, lats = (
            [
                round((sum_ * scale[axis] + shift[axis]) * STEPS_PER_DEGREE)
                for sum_ in accumulate(step[axis] for step in steps)
            ]
            for axis in (0, 1)
        )
        return list(zip(lats, lons, strict=True))[:: 1 if index >= 0 else -1]

    print("# Made with Natural Earth (1:110m, public domain) by earth.py; read by earth.rs.")
    borders = set(range(len(topology["arcs"])))
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for ring in polygon:
            print("coast", encode([point for index in ring for point in line(index)]))
            borders -= {max(index, ~index) for index in ring}
    for index in sorted(borders):
        print("border", encode(line(index)))


if __name__ == "__main__":
    main()
