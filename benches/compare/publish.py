"""Puts the summary into docs/performance.md, and each section's table into results.md."""

from pathlib import Path

from builds import ROOT

PAGE = ROOT / "docs" / "performance.md"
RESULTS = ROOT / "benches" / "results.md"
START, END = "<!-- results -->\n", "<!-- end of results -->\n"
PLOT = "performance.svg"


def summary(text: str, output: Path) -> None:
    before, rest = PAGE.read_text(encoding="utf-8").split(START)
    PAGE.write_text(f"{before}{START}{text}{END}{rest.split(END)[1]}", encoding="utf-8")
    if PLOT in text:
        PAGE.with_name(PLOT).write_bytes((output / PLOT).read_bytes())


def tables(measured: dict[str, str], titles: list[str]) -> None:
    """Replaces the tables with these titles. The others stay, and say when they were measured."""
    opening, *sections = RESULTS.read_text(encoding="utf-8").split("\n## ")
    bodies = dict(section.split("\n\n", 1) for section in sections) | measured
    parts = (f"\n## {title}\n\n{bodies[title]}" for title in titles if title in bodies)
    RESULTS.write_text(opening + "".join(parts), encoding="utf-8")
