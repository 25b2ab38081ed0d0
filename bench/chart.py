"""Draws the speed-ups in a file from `scripts/bench --json` as an SVG bar chart, on standard output."""

from __future__ import annotations

import argparse
import json
import math
import sys
from pathlib import Path
from xml.sax.saxutils import escape

from compare import speed_up
from drivers import Result, is_peer

COLORS = ("#c2410c", "#2563eb", "#15803d", "#7e22ce")
LEFT, TOP, PLOT_WIDTH, BAR_HEIGHT = 90, 46, 520, 12


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def draw(ratios: dict[str, dict[str, float]], drivers: list[str]) -> str:
    """The axis is logarithmic, and bars start at the fastest peer."""
    values = [ratio for row in ratios.values() for ratio in row.values()]
    first, last = min(0, math.floor(math.log2(min(values)))), max(1, math.ceil(math.log2(max(values))))
    row_height = BAR_HEIGHT * len(drivers) + 8
    bottom = TOP + row_height * len(ratios)

    def place(ratio: float) -> float:
        return LEFT + (math.log2(ratio) - first) / (last - first) * PLOT_WIDTH

    parts = ['<rect width="100%" height="100%" fill="white"/>', text(LEFT, 16, "Times as fast as the fastest peer")]
    for power in range(first, last + 1):
        parts.append(f'<path d="M{place(2**power):.0f} {TOP - 4}V{bottom}" stroke="#ccc"/>')
        parts.append(text(place(2**power), bottom + 14, f"{2**power:g}×", 'text-anchor="middle"'))
    for row_number, name in enumerate(ratios):
        parts.append(text(LEFT - 8, TOP + row_height * (row_number + 0.5), name, 'text-anchor="end"'))
    for number, driver in enumerate(drivers):
        fill = f'fill="{COLORS[number % len(COLORS)]}"'
        parts.append(text(LEFT + 120 * number, 34, f"■ {driver}", fill))
        for row_number, row in enumerate(ratios.values()):
            if driver in row:
                y = TOP + row_height * row_number + BAR_HEIGHT * number
                start, end = sorted((place(1), place(row[driver])))
                box = f'x="{start:.0f}" y="{y}" width="{end - start:.0f}" height="{BAR_HEIGHT - 1}"'
                parts.append(f"<rect {box} {fill}/>")
                parts.append(text(end + 4, y + BAR_HEIGHT - 2, f"{row[driver]:.1f}", 'font-size="10"'))
    size = f'width="{LEFT + PLOT_WIDTH + 40}" height="{bottom + 22}" font-family="sans-serif" font-size="12"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("drivers", nargs="+", help="the drivers to draw, such as scoria")
    options = parser.parse_args()
    try:
        ratios = {}
        for name, fields in json.loads(options.results.read_text()).items():
            row = {driver: Result(**result) for driver, result in fields.items()}
            ratios[name] = {driver: ratio for driver in row if not is_peer(driver) and (ratio := speed_up(row, driver))}
        if not any(driver in row for row in ratios.values() for driver in options.drivers):
            raise ValueError("none of these drivers has a result beside a peer's")
        print(draw(ratios, options.drivers))
    except (OSError, ValueError, TypeError, AttributeError) as error:
        print(f"chart: {options.results}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
