"""Puts an instrumented gateway through a day's kinds of work, for packaging/build-optimised.

The compiler makes small and slow whatever this leaves out, so signing in and refusing are here too.
"""

import argparse
from pathlib import Path

from . import browser, peers
from .gateway import UPLOAD, Gateway, Session, call, fill, project_requests
from .load import Load, measure
from .machine import MEASURED, Lab, open_lab

SECONDS = 4


def serve_programs(lab: Lab, sessions: list[Session]) -> None:
    gateway = Gateway(lab, "small", MEASURED)
    for name, requests, order in [
        ("reads", project_requests(lab, "reads", sessions), "cycle"),
        ("new decisions", project_requests(lab, "new", sessions, "#"), "unique"),
        ("forms", project_requests(lab, "forms", sessions, "7/files", "POST", '{"name": "a form"}'), "cycle"),
        ("answers", project_requests(lab, "answers", sessions[:16], "large"), "cycle"),
        ("uploads", project_requests(lab, "uploads", sessions[:16], "7/files", "POST", UPLOAD), "cycle"),
    ]:
        done = measure(gateway.process, Load(gateway.port, requests, peers.BODY, order), SECONDS)
        print(f"Trained on {done.requests:,} {name}", flush=True)
    for number, session in enumerate(sessions[:20]):
        gateway.login(f"user{number}")
        call(gateway.port, "POST", "/api/auth/refresh", {"refreshToken": session.refresh_token})
        call(gateway.port, "DELETE", "/api/projects/7", token=session.firm_token, expect=403)
        call(gateway.port, "GET", "/api/projects/7", expect=401)
        gateway.metric("cba_requests_total")
    gateway.process.stop()


def serve_a_browser(lab: Lab, session: Session) -> None:
    gateway = Gateway(lab, "small", MEASURED, browser.settings(browser.make_certificate(lab)))
    done = measure(gateway.process, browser.Browsing(gateway.port, session), 3 * SECONDS)
    print(f"Trained on {done.requests:,} requests of a browser", flush=True)
    gateway.process.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", type=Path, help="the folder with cba")
    with open_lab(parser.parse_args().binaries, SECONDS, rounds=1) as lab:
        sessions = fill(lab, "small", peers.start_upstream(lab), firms=50, accounts=1000, sessions=1000)
        serve_a_browser(lab, sessions[0])
        serve_programs(lab, sessions)


main()
