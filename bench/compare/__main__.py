"""Runs the benchmarks, and writes results.md and chart.svg."""

import argparse
import os
import tempfile
from contextlib import ExitStack
from pathlib import Path

from . import peers, proxying, signing_in
from .gateway import fill
from .machine import HELPERS, Lab, hardware
from .report import Report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binaries", type=Path, required=True, help="the folder with cba and cba-baselines")
    parser.add_argument("--cerbos", type=Path, help="the Cerbos binary, for the proxying benchmark")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
    parser.add_argument("--rounds", type=int, default=19, choices=range(1, 101), metavar="1-100")
    parser.add_argument("--seconds", type=int, default=2, choices=range(1, 31), metavar="1-30", help="of each turn")
    parser.add_argument("--only", choices=["proxying", "signing-in", "rules"])
    options = parser.parse_args()
    if options.only in (None, "proxying") and not options.cerbos:
        parser.error("the proxying benchmark needs --cerbos")
    if options.only != "rules" and options.rounds > 20:
        parser.error("more than 20 rounds are for --only rules")

    os.sched_setaffinity(0, HELPERS)
    report = Report()
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="cba-bench-")))
        lab = Lab(folder, cleanup, options.binaries.resolve(), options.seconds, options.rounds)
        upstream = peers.start_upstream(lab)
        sessions = fill(lab, "small", upstream, firms=50, accounts=1000, sessions=1000)
        if options.only == "rules":
            proxying.run_rules(lab, report, sessions)
        if options.only in (None, "proxying"):
            proxying.run(lab, report, upstream, sessions, options.cerbos.resolve())
        if options.only in (None, "signing-in"):
            signing_in.run(lab, report, upstream, sessions)

    method = f"{hardware()}. Medians of {lab.rounds} rounds of {lab.seconds} s, with the least and the greatest."
    options.out.mkdir(parents=True, exist_ok=True)
    (options.out / "results.md").write_text(report.markdown(method))
    if report.rounds:
        (options.out / "chart.svg").write_text(report.chart())
    print(f"\n{report.markdown(method)}\nWritten to {options.out}")


main()
