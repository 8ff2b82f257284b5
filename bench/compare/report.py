"""The tables and the chart."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

from .load import Round, spread


@dataclass
class Report:
    rounds: dict[str, list[Round]] = field(default_factory=dict)
    instructions: dict[str, int] = field(default_factory=dict)
    figures: list[tuple[str, str, str]] = field(default_factory=list)

    def note(self, what: str, measured: str, target: str = "") -> None:
        print(f"{what}: {measured} {target}", flush=True)
        self.figures.append((what, measured, target))

    def at_least(self, what: str, values: Sequence[float], target: float) -> None:
        self._against(what, values, f"≥ {target:g}", statistics.median(values) >= target)

    def at_most(self, what: str, values: Sequence[float], target: float) -> None:
        self._against(what, values, f"≤ {target:g}", statistics.median(values) <= target)

    def _against(self, what: str, values: Sequence[float], target: str, is_met: bool) -> None:
        digits = 0 if max(values) >= 100 else 1 if max(values) >= 10 else 2
        measured = spread(values, digits) if len(values) > 1 else f"{values[0]:,.{digits}f}"
        self.note(what, measured, f"{target}: {'met' if is_met else '**missed**'}")

    def _row(self, name: str) -> str:
        instructions = f"{round(self.instructions[name], -2):,}" if name in self.instructions else ""
        if name not in self.rounds:
            return f"| {name} |  | {instructions} |  |  |"
        cpu, rates, p99 = zip(*((r.cpu_us, r.per_second, r.p99_ms) for r in self.rounds[name]), strict=True)
        latency = spread(p99, 1) if all(p99) else ""
        return f"| {name} | {spread(cpu, 1)} | {instructions} | {spread(rates)} | {latency} |"

    def markdown(self, method: str) -> str:
        lines = [
            method,
            "",
            "| set-up | CPU µs a request | instructions | requests a second | p99, ms |",
            "| --- " * 5 + "|",
        ]
        lines += map(self._row, dict.fromkeys([*self.rounds, *self.instructions]))
        lines += ["", "| figure | measured | target |", "| --- | --- | --- |"]
        return "\n".join([*lines, *(f"| {' | '.join(figure)} |" for figure in self.figures), ""])

    def chart(self) -> str:
        """Bars of requests per CPU second, each with a line over the range of its rounds."""
        rates = {name: [1e6 / r.cpu_us for r in rounds] for name, rounds in self.rounds.items()}
        left, row, scale = 290, 30, 400 / max(max(values) for values in rates.values())
        shapes = ['<text x="12" y="24" font-weight="bold">Requests per CPU second: median and range</text>']
        for index, (name, values) in enumerate(rates.items()):
            top, median = 42 + index * row, statistics.median(values)
            least, most = (left + value * scale for value in (min(values), max(values)))
            colour = "#2563eb" if name.startswith("CBA") else "#9ca3af"
            shapes += [
                f'<text x="{left - 8}" y="{top + 15}" text-anchor="end">{escape(name)}</text>',
                f'<rect x="{left}" y="{top}" width="{median * scale:.0f}" height="20" fill="{colour}"/>',
                f'<path d="M{least:.0f} {top + 10}H{most:.0f}" stroke="#111827" stroke-width="2"/>',
                f'<text x="{most + 8:.0f}" y="{top + 15}">{median:,.0f}</text>',
            ]
        size = f'width="760" height="{48 + len(rates) * row}"'
        opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
        return "\n".join([opening, f'<rect {size} fill="#fff"/>', *shapes, "</svg>", ""])
