"""The large cluster: its first requests, its steady cost, and what a change of the definitions does to it."""

import statistics
from collections.abc import Callable

from .gateway import VIEWER, Gateway, fill, project_requests
from .load import Load, measure
from .machine import MEASURED, Lab
from .peers import BODY
from .report import Report
from .turns import Contender, compare

NAME = "CBA Gateway, 20,000 sessions"
WINDOW_SECONDS = 3


def run(lab: Lab, report: Report, upstream: int, small: Contender) -> None:
    print("Filling the large cluster", flush=True)
    sessions = fill(lab, "large", upstream, firms=1000, accounts=100_000, sessions=20_000)
    gateway, requests = Gateway(lab, "large", MEASURED), project_requests(lab, "large", sessions)
    first = measure(gateway.process, Load(gateway.port, requests, BODY, "once"), 20)
    load = Load(gateway.port, requests, BODY, warm_up_seconds=WINDOW_SECONDS)
    compare(lab, report, Contender(NAME, gateway.process, load), [(small, 0.9)])
    warm_us = statistics.median(turn.cpu_us for turn in report.rounds[NAME])
    report.at_most(f"A token's first request, {first.cpu_us:,.0f} CPU µs ÷ a warm one", [first.cpu_us / warm_us], 6)
    report.at_most("Memory in the large cluster, MiB", [gateway.process.resident_mib()], 300)

    admin = gateway.administrator()

    def create_unused_capability(number: int) -> None:
        admin("POST", "capabilities", {"key": f"unused:n{number}"}, 201)

    def edit_everyones_role(number: int) -> None:
        admin("PATCH", "roles/VIEWER", {"capabilities": [*VIEWER, f"unused:n{number}"]})

    for what, change, target in [
        ("an unrelated change", create_unused_capability, 0.9),
        ("editing a role that everyone holds", edit_everyones_role, 0.5),
    ]:
        ratios = [after_over_before(gateway, load, change, number) for number in range(min(lab.rounds, 7))]
        report.at_least(f"Requests per CPU second: the {WINDOW_SECONDS} s after {what} ÷ before", ratios, target)
    report.at_most("Memory in the large cluster after these changes, MiB", [gateway.process.resident_mib()], 300)
    gateway.process.stop()


def after_over_before(gateway: Gateway, load: Load, change: Callable[[int], None], number: int) -> float:
    # What is left of the change before must not count as the steady cost.
    measure(gateway.process, load, WINDOW_SECONDS)
    before = measure(gateway.process, load, WINDOW_SECONDS)
    change(number)
    return before.cpu_us / measure(gateway.process, load, WINDOW_SECONDS).cpu_us
