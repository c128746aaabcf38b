"""Draws the ratios as bars on a logarithmic scale."""

import math
from html import escape

LEFT, DECADE, ROW = 290, 120, 24
LOWEST, HIGHEST = -1, 3


def x_of(ratio: float) -> float:
    return LEFT + DECADE * (math.log10(ratio) - LOWEST)


def ratio_plot(bars: list[tuple[str, float]]) -> str:
    bottom = ROW * len(bars) + 10
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {x_of(10**HIGHEST) + 50:.0f} {bottom + 46}"'
        ' font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="#fff"/>'
    ]
    for power in range(LOWEST, HIGHEST + 1):
        x = x_of(10**power)
        parts.append(f'<path d="M{x:.0f} 6V{bottom}" stroke="{"#333" if power == 0 else "#ddd"}"/>')
        parts.append(f'<text x="{x:.0f}" y="{bottom + 16}" text-anchor="middle">{10**power:g}×</text>')
    for index, (label, ratio) in enumerate(bars):
        y = 10 + ROW * index
        left, right = sorted([x_of(1), x_of(ratio)])
        colour = "#2b6cb0" if ratio >= 1 else "#d9730d"
        parts.append(f'<text x="{LEFT - 14}" y="{y + 13}" text-anchor="end">{escape(label)}</text>')
        parts.append(f'<rect x="{left:.1f}" y="{y}" width="{right - left:.1f}" height="17" fill="{colour}"/>')
        parts.append(f'<text x="{right + 5:.1f}" y="{y + 13}">{ratio:.3g}×</text>')
    parts.append(
        f'<text x="{x_of(10):.0f}" y="{bottom + 38}" text-anchor="middle">Peer time over motifscan time</text>'
    )
    return "\n".join([*parts, "</svg>\n"])
