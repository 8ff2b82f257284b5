"""The upstream, and the set-ups that the gateway is compared with."""

import base64
import hmac
import json
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .gateway import Session, call, project_requests
from .load import Load
from .machine import HELPERS, MEASURED, Lab, Process, free_port

BODY = "a-project-of-this-firm"
PASS = "location / { proxy_pass http://service; }"
ASK_FIRST = """location / { auth_request /check; proxy_pass http://service; }
        location = /check { internal; proxy_pass http://service; proxy_pass_request_body off; }"""

NGINX, AUTH_REQUEST = "nginx, no authentication", "nginx with auth_request"
HS256, RS256 = "HAProxy, HS256 token and one claim", "HAProxy, RS256 token and one claim"
BARE, CERBOS = "pingora, no authentication", "Cerbos, one decision, no proxying"


@dataclass(frozen=True)
class Contender:
    name: str
    server: Process
    load: Load


def configure(lab: Lab, template: str, target: str, **values: object) -> Path:
    text = (Path(__file__).parent / "configs" / template).read_text()
    for name in sorted(values, key=len, reverse=True):
        text = text.replace(f"@{name}", str(values[name]))
    return lab.write(target, text)


def nginx(lab: Lab, name: str, cores: list[int], port: int, upstream: int, locations: str) -> Process:
    config = configure(lab, "nginx.conf", f"{name}.conf", name=name, port=port, upstream=upstream, locations=locations)
    return lab.serve(name, cores, ["nginx", "-e", "stderr", "-p", lab.folder, "-c", config], port)


def start_upstream(lab: Lab) -> int:
    port = free_port()
    nginx(
        lab,
        "upstream",
        HELPERS,
        port,
        port,
        f'location / {{ return 200 "{BODY}"; }} location = /check {{ return 204; }}',
    )
    return port


def resigned(session: Session, algorithm: str, sign: Callable[[bytes], bytes]) -> Session:
    """The same claims under another signature, so that every set-up reads requests of about one size."""

    def encode(raw: bytes) -> str:
        return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()

    signed = f"{encode(json.dumps({'alg': algorithm, 'typ': 'JWT'}).encode())}.{session.firm_token.split('.')[1]}"
    return Session(f"{signed}.{encode(sign(signed.encode()))}", "")


def openssl(*arguments: object, given: bytes = b"") -> bytes:
    return subprocess.run(["openssl", *map(str, arguments)], input=given, capture_output=True, check=True).stdout


def haproxies(lab: Lab, upstream: int, sessions: list[Session]) -> Iterator[Contender]:
    secret, private, public = "a-secret-for-this-benchmark-only", lab.folder / "rsa.key", lab.folder / "rsa.pem"
    openssl("genrsa", "-out", private, 2048)
    openssl("rsa", "-in", private, "-pubout", "-out", public)
    set_ups: list[tuple[str, str, object, Callable[[bytes], bytes]]] = [
        (HS256, "HS256", secret, lambda signed: hmac.digest(secret.encode(), signed, "sha256")),
        (RS256, "RS256", public, lambda signed: openssl("dgst", "-sha256", "-sign", private, given=signed)),
    ]
    for name, algorithm, key, sign in set_ups:
        port = free_port()
        config = configure(
            lab, "haproxy.cfg", f"{algorithm}.cfg", port=port, upstream=upstream, algorithm=algorithm, key=key
        )
        server = lab.serve(algorithm, MEASURED, ["haproxy", "-db", "-f", config], port)
        call(port, "GET", "/", token=resigned(sessions[0], algorithm, lambda _: bytes(32)).firm_token, expect=403)
        requests = project_requests(lab, algorithm, [resigned(session, algorithm, sign) for session in sessions])
        yield Contender(name, server, Load(port, requests, BODY))


def cerbos(lab: Lab, binary: Path, people: int) -> Contender:
    port = free_port()
    policies = configure(lab, "cerbos-policy.yaml", "policies/project.yaml").parent
    config = configure(lab, "cerbos.yaml", "cerbos.yaml", port=port, grpc=free_port(), policies=policies)
    server = lab.serve("cerbos", MEASURED, [binary, "server", f"--config={config}", "--log-level=error"], port)
    resources = [{"actions": ["read"], "resource": {"kind": "project", "id": "1"}}]
    questions = ({"principal": {"id": str(n), "roles": ["viewer"]}, "resources": resources} for n in range(people))
    lines = "".join(f"POST\t/api/check/resources\t\t{json.dumps(question)}\n" for question in questions)
    return Contender(CERBOS, server, Load(port, lab.write("cerbos.requests", lines), "EFFECT_ALLOW"))


def start_peers(lab: Lab, upstream: int, sessions: list[Session], cerbos_binary: Path) -> Iterator[Contender]:
    requests = project_requests(lab, "peers", sessions)
    for name, locations in [(NGINX, PASS), (AUTH_REQUEST, ASK_FIRST)]:
        port = free_port()
        yield Contender(
            name, nginx(lab, f"nginx{port}", MEASURED, port, upstream, locations), Load(port, requests, BODY)
        )
    yield from haproxies(lab, upstream, sessions)
    port = free_port()
    command = [lab.binaries / "cba-baselines", "proxy", f"127.0.0.1:{port}", f"127.0.0.1:{upstream}"]
    yield Contender(BARE, lab.serve("pingora", MEASURED, command, port), Load(port, requests, BODY))
    yield cerbos(lab, cerbos_binary, len(sessions))
