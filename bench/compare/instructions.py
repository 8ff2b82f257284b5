"""Counts a warm request's instructions in user space, which hold still when CPU time does not."""

import re
import subprocess
from dataclasses import replace

from . import browser, peers
from .load import measure
from .machine import Lab
from .proxying import Bench
from .turns import Contender

CALLGRIND = ("valgrind", "--tool=callgrind", "--instr-atstart=no", "--callgrind-out-file=callgrind.%p")
WARM_UP_SECONDS, SHORT_SECONDS, LONG_SECONDS = 3, 1, 4
# Under callgrind, a thousand first requests would outlast the warm-up.
SESSIONS = 16


def run(bench: Bench) -> None:
    lab, upstream, sessions = replace(bench.lab, wrapper=CALLGRIND), bench.upstream, bench.sessions[:SESSIONS]
    for contender in [
        Bench(lab, bench.report, upstream, sessions).warm,
        peers.plain_nginx(lab, upstream, sessions),
        peers.haproxy_hs256(lab, upstream, sessions),
        *browser.start(lab, upstream, sessions[0]),
    ]:
        bench.report.instructions[contender.name] = count(lab, contender)
        print(f"{contender.name}: {bench.report.instructions[contender.name]:,} instructions", flush=True)
        contender.server.stop()


def count(lab: Lab, contender: Contender) -> int:
    pid = str(contender.server.child.pid)

    def control(option: str) -> None:
        subprocess.run(["callgrind_control", option, pid], check=True, capture_output=True)

    def turn(number: int, seconds: int) -> tuple[int, int]:
        control("--zero")
        requests = measure(contender.server, contender.load, seconds).requests
        control("--dump")
        totals = re.findall(r"^totals: (\d+)", (lab.folder / f"callgrind.{pid}.{number}").read_text(), re.MULTILINE)
        return requests, int(totals[0])

    control("--instr=on")
    measure(contender.server, contender.load, WARM_UP_SECONDS)
    # Each turn opens its connections anew. What a long one has over a short one is requests alone.
    (few, in_short), (many, in_long) = turn(1, SHORT_SECONDS), turn(2, LONG_SECONDS)
    return (in_long - in_short) // (many - few)
