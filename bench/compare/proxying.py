"""What one proxied request costs, case by case."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from . import browser, large, peers, rules
from .gateway import UPLOAD, Gateway, Session, call, project_requests
from .load import Load
from .machine import MEASURED, Lab, free_port
from .peers import BODY
from .report import Report
from .turns import Contender, compare, take_turns

WARM = "CBA Gateway, a bearer"
SETTLE_SECONDS = 6
DECISION_HITS = 'cba_decision_cache_total{result="hit"}'


@dataclass
class Bench:
    """The small cluster, which every case starts from."""

    lab: Lab
    report: Report
    upstream: int
    sessions: list[Session]

    @cached_property
    def gateway(self) -> Gateway:
        gateway = Gateway(self.lab, "small", MEASURED)
        call(gateway.port, "GET", "/api/projects/7", expect=401)
        call(gateway.port, "DELETE", "/api/projects/7", token=self.sessions[0].firm_token, expect=403)
        return gateway

    @cached_property
    def warm(self) -> Contender:
        load = Load(self.gateway.port, project_requests(self.lab, "warm", self.sessions), BODY)
        return Contender(WARM, self.gateway.process, load)

    def compare(self, ours: Contender, *targets: tuple[Contender, float]) -> None:
        compare(self.lab, self.report, ours, targets)


def bearer(bench: Bench) -> None:
    lab, upstream, sessions = bench.lab, bench.upstream, bench.sessions
    nginx, haproxy = peers.plain_nginx(lab, upstream, sessions), peers.haproxy_hs256(lab, upstream, sessions)
    bench.compare(bench.warm, (nginx, 0.9), (haproxy, 1.1))
    if not bench.gateway.metric(DECISION_HITS):
        raise RuntimeError("the warm set-up did not use the decision cache")


def in_a_browser(bench: Bench) -> None:
    gateway, nginx, haproxy = browser.start(bench.lab, bench.upstream, bench.sessions[0])
    bench.compare(gateway, (nginx, 0.9), (haproxy, 1.1))
    gateway.server.stop()


def large_bodies(bench: Bench) -> None:
    lab, few, port = bench.lab, bench.sessions[:16], free_port()
    nginx = peers.nginx(lab, MEASURED, port, bench.upstream, peers.STREAM)
    for what, requests in [
        ("a 64 KiB answer", project_requests(lab, "answers", few, "large")),
        ("a 256 KiB upload", project_requests(lab, "uploads", few, "7/files", "POST", UPLOAD)),
    ]:
        ours = Contender(f"CBA Gateway, {what}", bench.gateway.process, Load(bench.gateway.port, requests, BODY))
        bench.compare(ours, (Contender(f"nginx, {what}", nginx, Load(port, requests, BODY)), 0.9))


def new_decisions(bench: Bench) -> None:
    gateway = Gateway(bench.lab, "small", MEASURED)
    load = Load(gateway.port, project_requests(bench.lab, "new", bench.sessions, "#"), BODY, "unique")
    bench.compare(Contender("CBA Gateway, every decision new", gateway.process, load), (bench.warm, 0.75))
    if gateway.metric(DECISION_HITS):
        raise RuntimeError("not every decision was new")
    gateway.process.stop()


def ten_rules(bench: Bench) -> None:
    ruled = rules.contender(bench.lab, bench.sessions)
    rounds = take_turns(bench.lab, [ruled, bench.warm])
    ratios = [ours.cpu_us / plain.cpu_us for ours, plain in zip(rounds[ruled.name], rounds[WARM], strict=True)]
    bench.report.rounds[ruled.name] = rounds[ruled.name]
    bench.report.at_most("CPU time of a warm request: ten rules ÷ none", ratios, 1.05)
    ruled.server.stop()


def large_cluster(bench: Bench) -> None:
    large.run(bench.lab, bench.report, bench.upstream, bench.warm)
    measure_idle(bench, "large")


def measure_idle(bench: Bench, cluster: str = "small") -> None:
    ready, resident = [], []
    for _ in range(3):
        gateway = Gateway(bench.lab, cluster, MEASURED)
        time.sleep(SETTLE_SECONDS)
        ready.append(gateway.ready_seconds)
        resident.append(gateway.process.resident_mib())
        gateway.process.stop()
    bench.report.at_most(f"Memory when idle, {cluster} cluster, MiB", resident, 60)
    bench.report.at_most(f"Seconds from start to ready, {cluster} cluster", ready, 1)


def other_peers(bench: Bench) -> None:
    lab, upstream, sessions = bench.lab, bench.upstream, bench.sessions
    asking, rs256 = peers.asking_nginx(lab, upstream, sessions), peers.haproxy_rs256(lab, upstream, sessions)
    bench.compare(bench.warm, (asking, 1), (rs256, 1.6))
    bench.compare(bench.warm, (peers.pingora(lab, upstream, sessions), 0.85), (peers.cerbos(lab, len(sessions)), 1))


CASES: dict[str, Callable[[Bench], None]] = {
    # First, since it copies the small cluster before a gateway runs on it.
    "rules": ten_rules,
    "browser": in_a_browser,
    "bearer": bearer,
    "bodies": large_bodies,
    "new-decisions": new_decisions,
    "idle": measure_idle,
    "large": large_cluster,
    "peers": other_peers,
}
