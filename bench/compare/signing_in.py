"""What sessions cost: logins, refreshes, and a logout's way to another gateway."""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path

from .gateway import PASSWORD, Gateway, Session, call, fill, project_requests, send
from .load import Load, measure, spread
from .machine import BOTH, HELPERS, MEASURED, Lab, free_port, pinned
from .peers import BODY
from .proxying import Bench
from .report import Report

PEOPLE = 64


def run(bench: Bench) -> None:
    lab, report, upstream = bench.lab, bench.report, bench.upstream
    logins(lab, report, bench.sessions)
    for engine, env in [("SQLite", {}), ("PostgreSQL", {"CBA_DATABASE_URL": start_postgres(lab)})]:
        print(f"Refreshes and logouts on {engine}", flush=True)
        people = fill(lab, engine, upstream, firms=1, accounts=100, sessions=100, env=env)
        first, second = Gateway(lab, engine, MEASURED, env), Gateway(lab, engine, HELPERS, env)
        rates = [refreshes(lab, first) for _ in range(3)]
        report.note(f"Refreshes a second on {engine}", spread(rates))
        delays = [logout_delay(first, second, session) for session in people[-30:]]
        report.note(f"Milliseconds for a logout to reach a second gateway on {engine}", spread(delays, 1))
        first.process.stop()
        second.process.stop()


def logins(lab: Lab, report: Report, sessions: list[Session]) -> None:
    print("Logins", flush=True)
    bodies = (json.dumps({"username": f"user{n}", "password": PASSWORD}) for n in range(PEOPLE))
    requests = lab.write("logins.requests", "".join(f"POST\t/api/auth/login\t\t{body}\n" for body in bodies))
    gateway = Gateway(lab, "small", MEASURED)
    # The first login replaces the cheap hash that the account was made with.
    for n in range(PEOPLE):
        gateway.login(f"user{n}")
    rates, shares = [], []
    for _ in range(lab.rounds):
        alone = subprocess.check_output(pinned(MEASURED, [lab.binaries / "cba-baselines", "argon2", lab.seconds]))
        rates.append(
            measure(gateway.process, Load(gateway.port, requests, "firmToken", connections=4), lab.seconds).per_second
        )
        shares.append(rates[-1] / float(alone))
        time.sleep(0.3)
    report.note("Logins a second on one core", spread(rates))
    report.at_least("Logins ÷ what Argon2 alone allows on that core", shares, 0.8)
    gateway.process.stop()

    gateway = Gateway(lab, "small", BOTH)
    traffic = Load(gateway.port, project_requests(lab, "flood", sessions), BODY)
    measure(gateway.process, traffic, lab.seconds)
    slowdowns, flood_rates, flood = [], [], Load(gateway.port, requests, "firmToken")
    for _ in range(lab.rounds):
        quiet = measure(gateway.process, traffic, lab.seconds)
        flooding = flood.start(lab.seconds + 1)
        flooded = measure(gateway.process, traffic, lab.seconds)
        if flooded.p99_ms and quiet.p99_ms:
            slowdowns.append(flooded.p99_ms / quiet.p99_ms)
        served = flood.read(flooding.communicate()[0])
        flood_rates.append(served.requests / served.seconds)
        gateway.process.wait_until(lambda: gateway.metric("cba_password_hashes_waiting") == 0)
    report.at_most("Proxied p99 during a flood of logins on two cores ÷ its quiet value", slowdowns, 3)
    report.note("Logins a second during that flood, with the proxy saturated", spread(flood_rates))
    gateway.process.stop()


def refreshes(lab: Lab, gateway: Gateway) -> float:
    tokens = (json.dumps({"refreshToken": gateway.login(f"user{n}")["refreshToken"]}) for n in range(PEOPLE))
    requests = lab.write("refresh.requests", "".join(f"POST\t/api/auth/refresh\t\t{body}\n" for body in tokens))
    return measure(gateway.process, Load(gateway.port, requests, "firmToken", "chain", 16), lab.seconds).per_second


def logout_delay(first: Gateway, second: Gateway, session: Session) -> float:
    """From sending the logout to the second gateway's first refusal of a token that it had cached."""
    call(second.port, "GET", "/api/projects/7", token=session.firm_token)
    started = time.monotonic()
    call(first.port, "POST", "/api/auth/logout", token=session.firm_token, expect=204)
    while send(second.port, "GET", "/api/projects/7", token=session.firm_token)[0] != 401:
        if time.monotonic() - started > 5:
            raise RuntimeError("the logout did not reach the second gateway")
    return (time.monotonic() - started) * 1000


def start_postgres(lab: Lab) -> str:
    """With its default durability. It refuses to run as root."""
    on_path = shutil.which("initdb")
    programs = Path(on_path).resolve().parent if on_path else max(Path("/usr/lib/postgresql").glob("*/bin"))
    data, port = lab.folder / "postgres-data", free_port()
    data.mkdir()
    as_owner = []
    if os.geteuid() == 0:
        as_owner = ["runuser", "-u", "nobody", "--"]
        lab.folder.chmod(0o755)
        shutil.chown(data, "nobody")

    def run_program(name: str, *arguments: object) -> None:
        command = pinned(HELPERS, [*as_owner, programs / name, "-D", data, *arguments])
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=data)

    run_program("initdb", "--auth=trust", "--username=bench", "--encoding=UTF8", "--no-sync")
    run_program("pg_ctl", "start", "-l", data / "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
    lab.cleanup.callback(run_program, "pg_ctl", "stop", "-m", "immediate")
    return f"postgres://bench@127.0.0.1:{port}/postgres"
