"""Runs the benchmarks, and writes results.md and chart.svg."""

import argparse
from pathlib import Path

from . import instructions, peers, proxying, signing_in
from .gateway import fill
from .machine import hardware, open_lab
from .report import Report

CASES = {**proxying.CASES, "instructions": instructions.run, "signing-in": signing_in.run}
GROUPS = {"proxying": list(proxying.CASES)}
QUICK_CASES, QUICK_ROUNDS, ROUNDS = ["browser", "bearer", "bodies", "new-decisions", "instructions"], 9, 25


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binaries", type=Path, required=True, help="the folder with cba and cba-baselines")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
    parser.add_argument("--rounds", type=int, choices=range(1, 61), metavar="1-60")
    parser.add_argument("--seconds", type=int, default=1, choices=range(1, 31), metavar="1-30", help="of each turn")
    parser.add_argument("--only", nargs="+", choices=[*CASES, *GROUPS])
    parser.add_argument("--quick", action="store_true", help=f"{QUICK_ROUNDS} rounds of {', '.join(QUICK_CASES)}")
    options = parser.parse_args()
    named = options.only or (QUICK_CASES if options.quick else CASES)
    chosen = {case for name in named for case in GROUPS.get(name, [name])}
    rounds = options.rounds or (QUICK_ROUNDS if options.quick else ROUNDS)

    report = Report()
    with open_lab(options.binaries, options.seconds, rounds) as lab:
        upstream = peers.start_upstream(lab)
        sessions = fill(lab, "small", upstream, firms=50, accounts=1000, sessions=1000)
        bench = proxying.Bench(lab, report, upstream, sessions)
        for case in (case for case in CASES if case in chosen):
            print(f"Case: {case}", flush=True)
            CASES[case](bench)

    method = f"{hardware()}. Medians of {lab.rounds} rounds of {lab.seconds} s, with the least and the greatest."
    options.out.mkdir(parents=True, exist_ok=True)
    (options.out / "results.md").write_text(report.markdown(method))
    if report.rounds:
        (options.out / "chart.svg").write_text(report.chart())
    print(f"\n{report.markdown(method)}\nWritten to {options.out}")


main()
