"""What one proxied request costs: beside the peers, with cold caches, and in a large cluster."""

import statistics
import time
from dataclasses import replace
from pathlib import Path

from . import peers, rules
from .gateway import Gateway, Session, call, fill, project_requests
from .load import Load, Round, measure
from .machine import MEASURED, Lab
from .peers import BODY, Contender
from .report import Report

WARM, MISSING, LARGE = "CBA Gateway", "CBA Gateway, every decision new", "CBA Gateway, 20,000 sessions"
WITH_BODY = ", with a body"
SETTLE_SECONDS = 6
DECISION_HITS = 'cba_decision_cache_total{result="hit"}'


def run(lab: Lab, report: Report, upstream: int, sessions: list[Session], cerbos: Path) -> None:
    print("Filling the large cluster", flush=True)
    many = fill(lab, "large", upstream, firms=1000, accounts=100_000, sessions=20_000)
    ruled = rules.contender(lab, sessions)
    warm, missing, large = (Gateway(lab, name, MEASURED) for name in ("small", "small", "large"))
    call(warm.port, "GET", "/api/projects/7", expect=401)
    call(warm.port, "DELETE", "/api/projects/7", token=sessions[0].firm_token, expect=403)
    crowd = project_requests(lab, "large", many)
    contenders = [
        Contender(WARM, warm.process, Load(warm.port, project_requests(lab, "warm", sessions), BODY)),
        ruled,
        Contender(
            MISSING, missing.process, Load(missing.port, project_requests(lab, "new", sessions, "#"), BODY, "unique")
        ),
        Contender(LARGE, large.process, Load(large.port, crowd, BODY)),
        *peers.start_peers(lab, upstream, sessions, cerbos),
    ]
    bodies = project_requests(lab, "bodies", sessions, body='{"name": "a small body"}')
    contenders += [
        Contender(plain.name + WITH_BODY, plain.server, replace(plain.load, requests=bodies))
        for plain in contenders
        if plain.name in (WARM, peers.BARE)
    ]
    cold = measure(large.process, Load(large.port, crowd, BODY, "once"), 20)
    rounds = interleave(lab, contenders)
    if missing.metric(DECISION_HITS) or not warm.metric(DECISION_HITS):
        raise RuntimeError("the decision cache was not used as these set-ups claim")

    def ratio(name: str, to: str) -> list[float]:
        return [theirs.cpu_us / ours.cpu_us for ours, theirs in zip(rounds[name], rounds[to], strict=True)]

    report.rounds = dict(sorted(rounds.items(), key=lambda item: statistics.median(r.cpu_us for r in item[1])))
    for name, to, target in [
        (WARM, peers.BARE, 0.85),
        (WARM, peers.AUTH_REQUEST, 1.0),
        (WARM, peers.RS256, 1.6),
        (WARM, peers.HS256, 1.0),
        (WARM + WITH_BODY, peers.BARE + WITH_BODY, 0.85),
        (MISSING, peers.BARE, 0.6),
        (LARGE, WARM, 0.9),
    ]:
        report.at_least(f"Requests per CPU second: {name} ÷ {to}", ratio(name, to), target)
    rules.compare(report, rounds[rules.RULES], rounds[WARM])
    report.note("CPU µs for a token's first request", f"{cold.cpu_us:,.0f}")
    report.at_most(
        "Memory with 100,000 accounts, 1,000 firms and 20,000 sessions, MiB", [large.process.resident_mib()], 300
    )
    for contender in contenders:
        contender.server.stop()
    idle(lab, report, ["small", "large"])


def run_rules(lab: Lab, report: Report, sessions: list[Session]) -> None:
    """Only the warm set-up with and without rules, and the small cluster's idle memory."""
    ruled = rules.contender(lab, sessions)
    warm = Gateway(lab, "small", MEASURED)
    pair = [Contender(WARM, warm.process, Load(warm.port, project_requests(lab, "warm", sessions), BODY)), ruled]
    report.rounds = interleave(lab, pair)
    rules.compare(report, report.rounds[rules.RULES], report.rounds[WARM])
    for contender in pair:
        contender.server.stop()
    idle(lab, report, ["small"])


def interleave(lab: Lab, contenders: list[Contender]) -> dict[str, list[Round]]:
    """Each takes a turn in every round, so that a slow minute of the machine falls on all of them."""
    rounds: dict[str, list[Round]] = {contender.name: [] for contender in contenders}
    for number in range(lab.rounds + 1):
        # Every other round runs backwards, so that none always follows the same neighbour.
        for contender in contenders[:: -1 if number % 2 else 1]:
            # Idle connections to the upstream have closed since its last turn, and opening them is not the steady cost.
            measure(contender.server, contender.load, 1)
            result = measure(contender.server, contender.load, lab.seconds)
            print(f"{f'round {number}' if number else 'warm-up'}: {contender.name}: {result.cpu_us:.1f} µs", flush=True)
            if number:
                rounds[contender.name].append(result)
    return rounds


def idle(lab: Lab, report: Report, clusters: list[str]) -> None:
    for cluster in clusters:
        ready, resident = [], []
        for _ in range(3):
            gateway = Gateway(lab, cluster, MEASURED)
            time.sleep(SETTLE_SECONDS)
            ready.append(gateway.ready_seconds)
            resident.append(gateway.process.resident_mib())
            gateway.process.stop()
        report.at_most(f"Memory when idle, {cluster} cluster, MiB", resident, 60)
        report.at_most(f"Seconds from start to ready, {cluster} cluster", ready, 1)
    rules.idle(lab, report, SETTLE_SECONDS)
