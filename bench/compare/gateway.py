"""Starts the real gateway, and fills it through its API."""

import http.client
import json
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .machine import BOTH, Lab, free_port, is_listening

PASSWORD = "Lozinka123"
VIEWER = ["dashboard:view", "projects:read", "files:upload"]
UPLOAD = "x" * 256 * 1024
# Only while accounts are being made. Whatever is measured runs on the default settings.
FILLING = {"CBA_LOGIN__ARGON2_MEMORY_KIB": "8", "CBA_LOGIN__ARGON2_ITERATIONS": "1", "CBA_BULK__BATCH_SIZE": "2000"}


@dataclass(frozen=True)
class Session:
    firm_token: str
    refresh_token: str


def send(port: int, method: str, path: str, body: object = None, token: str = "") -> tuple[int, bytes]:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        headers |= {} if body is None else {"Content-Type": "application/json"}
        connection.request(method, path, None if body is None else json.dumps(body), headers)
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


def call(port: int, method: str, path: str, body: object = None, token: str = "", expect: int = 200) -> Any:
    status, answer = send(port, method, path, body, token)
    if status != expect:
        raise RuntimeError(f"{method} {path} answered {status}, not {expect}: {answer[:500]!r}")
    return json.loads(answer) if answer.startswith(b"{") else answer


def project_requests(
    lab: Lab, name: str, sessions: Sequence[Session], project: str = "7", method: str = "GET", body: str = ""
) -> Path:
    lines = (f"{method}\t/api/projects/{project}\t{session.firm_token}\t{body}\n" for session in sessions)
    return lab.write(f"{name}.requests", "".join(lines))


class Gateway:
    """`cba serve`. Gateways with one `name` share a data folder."""

    def __init__(self, lab: Lab, name: str, cores: Sequence[int], env: Mapping[str, str] | None = None) -> None:
        self.port, self.admin_port, ops_port = free_port(), free_port(), free_port()
        ports = {"--listen": self.port, "--admin-listen": self.admin_port, "--ops-listen": ops_port}
        flags = [f"{flag}=127.0.0.1:{port}" for flag, port in ports.items()]
        started = time.monotonic()
        command = [lab.binaries / "cba", "serve", f"--data-dir={name}", *flags]
        self.process = lab.start(name, cores, command, {"CBA_ADMIN_PASSWORD": PASSWORD, **(env or {})})
        self.process.wait_until(lambda: is_listening(ops_port) and send(ops_port, "GET", "/readyz")[0] == 200)
        self.ready_seconds = time.monotonic() - started
        self.ops_port = ops_port

    def login(self, username: str) -> Any:
        return call(self.port, "POST", "/api/auth/login", {"username": username, "password": PASSWORD})

    def administrator(self) -> Callable[..., Any]:
        """Calls under `/v1` as the first CSA."""
        token = self.login("admin")["clusterToken"]

        def admin(method: str, path: str, body: object = None, expect: int = 200) -> Any:
            return call(self.admin_port, method, f"/v1/{path}", body, token, expect)

        return admin

    def metric(self, series: str) -> float:
        lines = call(self.ops_port, "GET", "/metrics").decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(series))


def fill(
    lab: Lab, name: str, upstream: int, firms: int, accounts: int, sessions: int, env: Mapping[str, str] | None = None
) -> list[Session]:
    """Account `n` works in firm `n % firms + 1`, where its profile gives it a role. The first ones are signed in."""
    gateway = Gateway(lab, name, BOTH, {**FILLING, **(env or {})})
    admin = gateway.administrator()
    admin("POST", "catalogs/construction/apply")
    admin("PATCH", "roles/VIEWER", {"capabilities": VIEWER})
    groups = []
    for firm in range(1, firms + 1):
        record = {"id": firm, "name": f"Firma {firm}", "routeTable": "construction"}
        admin("POST", "firms", {**record, "upstreams": [f"http://127.0.0.1:{upstream}"]}, 201)
        admin("PUT", f"firms/{firm}/profiles", {"3": "VIEWER"})
        groups.append(admin("POST", "groups", {"name": f"Grupa {firm}"}, 201)["id"])
        admin("POST", f"groups/{groups[-1]}/firms", {"firmIds": [firm]})

    def account(n: int) -> dict[str, object]:
        place = {"groupIds": [groups[n % firms]], "profilePerFirm": {n % firms + 1: 3}}
        return {"username": f"user{n}", "email": f"user{n}@example.com", "password": PASSWORD, **place}

    for first in range(0, accounts, 2000):
        admin("POST", "users/bulk", {"users": [account(n) for n in range(first, min(first + 2000, accounts))]})
    with ThreadPoolExecutor(4) as pool:
        logins = list(pool.map(gateway.login, (f"user{n}" for n in range(sessions))))
    gateway.process.stop()
    return [Session(login["firmToken"], login["refreshToken"]) for login in logins]
