"""Runs a load, and refuses a round in which any answer was not the expected one."""

import json
import statistics
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .machine import HELPERS, Process, pinned

SCRIPTS = Path(__file__).parent / "wrk"


@dataclass(frozen=True)
class Outcome:
    requests: int
    seconds: float
    p99_ms: float | None


class Traffic(Protocol):
    @property
    def warm_up_seconds(self) -> int: ...

    def start(self, seconds: int) -> subprocess.Popen[str]: ...

    def read(self, output: str) -> Outcome: ...


@dataclass(frozen=True)
class Load:
    """From wrk. `requests` has a line for each: method, path, bearer token and body, separated by tabs."""

    port: int
    requests: Path
    expected: str
    # `cycle` repeats the lines, `unique` also puts a new number in the place of `#`, `once` sends each a single time,
    # and `chain` sends back the refresh token of each answer.
    order: str = "cycle"
    connections: int = 64
    warm_up_seconds: int = 2

    def start(self, seconds: int) -> subprocess.Popen[str]:
        options = ["-t1", f"-c{self.connections}", f"-d{seconds}s", "--timeout=30s", "-s", SCRIPTS / "checked.lua"]
        command = ["wrk", *options, f"http://127.0.0.1:{self.port}", "--", self.requests, self.expected, self.order]
        return subprocess.Popen(pinned(HELPERS, command), stdout=subprocess.PIPE, text=True)

    def read(self, output: str) -> Outcome:
        result = json.loads(output.splitlines()[-1])
        if result["unexpected"] or result["errors"] or not result["requests"]:
            raise RuntimeError(f"not every answer was the expected one: {result}")
        return Outcome(result["requests"], result["seconds"], result["p99_us"] / 1000)


@dataclass(frozen=True)
class Round:
    requests: int
    per_second: float
    cpu_us: float
    p99_ms: float | None


def measure(server: Process, load: Traffic, seconds: int) -> Round:
    cpu_before = server.cpu_seconds()
    output, _ = load.start(seconds).communicate()
    cpu_us, outcome = (server.cpu_seconds() - cpu_before) * 1e6, load.read(output)
    return Round(outcome.requests, outcome.requests / outcome.seconds, cpu_us / outcome.requests, outcome.p99_ms)


def spread(values: Sequence[float], digits: int = 0) -> str:
    """The median, with the least and the greatest."""
    return f"{statistics.median(values):,.{digits}f} ({min(values):,.{digits}f}–{max(values):,.{digits}f})"
