"""The upstream, and the set-ups that the gateway is compared with."""

import base64
import hmac
import json
import subprocess
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from .gateway import Session, call, project_requests
from .load import Load
from .machine import HELPERS, MEASURED, Lab, Process, free_port
from .turns import Contender

BODY = "a-project-of-this-firm"
SECRET = "a-secret-for-this-benchmark-only"
PASS = "location / { proxy_pass http://service; }"
# By default nginx would write large bodies to files.
STREAM = f"""proxy_buffering off; proxy_buffer_size 64k; proxy_buffers 4 64k;
        proxy_request_buffering off; client_body_buffer_size 64k; {PASS}"""
ASK_FIRST = """location / { auth_request /check; proxy_pass http://service; }
        location = /check { internal; proxy_pass http://service; proxy_pass_request_body off; }"""
# `return` would answer an upload before reading it, so an upload takes a turn through the upstream's own proxy.
SERVICE = f"""location / {{ return 200 "{BODY}"; }}
        location = /check {{ return 204; }}
        location = /api/projects/large {{ alias large.txt; sendfile on; }}
        location = /api/projects/7/files {{
            client_body_buffer_size 1m; proxy_pass http://service/stored; proxy_pass_request_body off;
            proxy_set_header Content-Length 0; proxy_set_header Connection "";
        }}"""


def configure(lab: Lab, template: str, target: str, **values: object) -> Path:
    text = (Path(__file__).parent / "configs" / template).read_text()
    for name in sorted(values, key=len, reverse=True):
        text = text.replace(f"@{name}", str(values[name]))
    return lab.write(target, text)


def nginx(lab: Lab, cores: list[int], port: int, upstream: int, server: str, listen: str = "") -> Process:
    name = f"nginx{port}"
    values = {"name": name, "port": port, "upstream": upstream, "server": server, "listen": listen}
    config = configure(lab, "nginx.conf", f"{name}.conf", **values)
    return lab.serve(name, cores, ["nginx", "-e", "stderr", "-p", lab.folder, "-c", config], port)


def haproxy(
    lab: Lab, port: int, upstream: int, algorithm: str, key: object, bind: str = "", token: str = "http_auth_bearer"
) -> Process:
    values = {"port": port, "upstream": upstream, "algorithm": algorithm, "key": key, "bind": bind, "token": token}
    config = configure(lab, "haproxy.cfg", f"haproxy{port}.cfg", **values)
    return lab.serve(f"haproxy{port}", MEASURED, ["haproxy", "-db", "-f", config], port)


def start_upstream(lab: Lab) -> int:
    port = free_port()
    lab.write("large.txt", BODY.ljust(64 * 1024))
    nginx(lab, HELPERS, port, port, SERVICE)
    return port


def resigned(session: Session, algorithm: str, sign: Callable[[bytes], bytes]) -> Session:
    """The same claims under another signature, so that every set-up reads requests of about one size."""

    def encode(raw: bytes) -> str:
        return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()

    signed = f"{encode(json.dumps({'alg': algorithm, 'typ': 'JWT'}).encode())}.{session.firm_token.split('.')[1]}"
    return replace(session, firm_token=f"{signed}.{encode(sign(signed.encode()))}")


def with_hs256(session: Session) -> Session:
    return resigned(session, "HS256", lambda signed: hmac.digest(SECRET.encode(), signed, "sha256"))


def openssl(*arguments: object, given: bytes = b"") -> bytes:
    return subprocess.run(["openssl", *map(str, arguments)], input=given, capture_output=True, check=True).stdout


def contender(lab: Lab, name: str, server: Process, port: int, sessions: list[Session]) -> Contender:
    return Contender(name, server, Load(port, project_requests(lab, f"peer{port}", sessions), BODY))


def plain_nginx(lab: Lab, upstream: int, sessions: list[Session]) -> Contender:
    port = free_port()
    return contender(lab, "nginx, no checks", nginx(lab, MEASURED, port, upstream, PASS), port, sessions)


def asking_nginx(lab: Lab, upstream: int, sessions: list[Session]) -> Contender:
    port = free_port()
    return contender(lab, "nginx with auth_request", nginx(lab, MEASURED, port, upstream, ASK_FIRST), port, sessions)


def checking_haproxy(lab: Lab, upstream: int, algorithm: str, key: object, sessions: list[Session]) -> Contender:
    port = free_port()
    server = haproxy(lab, port, upstream, algorithm, key)
    call(port, "GET", "/", token=resigned(sessions[0], algorithm, lambda _: bytes(32)).firm_token, expect=403)
    return contender(lab, f"HAProxy {algorithm}", server, port, sessions)


def haproxy_hs256(lab: Lab, upstream: int, sessions: list[Session]) -> Contender:
    return checking_haproxy(lab, upstream, "HS256", SECRET, [with_hs256(session) for session in sessions])


def haproxy_rs256(lab: Lab, upstream: int, sessions: list[Session]) -> Contender:
    private, public = lab.folder / "rsa.key", lab.folder / "rsa.pem"
    openssl("genrsa", "-out", private, 2048)
    openssl("rsa", "-in", private, "-pubout", "-out", public)

    def sign(signed: bytes) -> bytes:
        return openssl("dgst", "-sha256", "-sign", private, given=signed)

    return checking_haproxy(lab, upstream, "RS256", public, [resigned(session, "RS256", sign) for session in sessions])


def pingora(lab: Lab, upstream: int, sessions: list[Session]) -> Contender:
    port = free_port()
    command = [lab.binaries / "cba-baselines", "proxy", f"127.0.0.1:{port}", f"127.0.0.1:{upstream}"]
    return contender(
        lab, "pingora's own proxy, no checks", lab.serve("pingora", MEASURED, command, port), port, sessions
    )


def cerbos(lab: Lab, people: int) -> Contender:
    port = free_port()
    policies = configure(lab, "cerbos-policy.yaml", "policies/project.yaml").parent
    config = configure(lab, "cerbos.yaml", "cerbos.yaml", port=port, grpc=free_port(), policies=policies)
    server = lab.serve("cerbos", MEASURED, ["cerbos", "server", f"--config={config}", "--log-level=error"], port)
    resources = [{"actions": ["read"], "resource": {"kind": "project", "id": "1"}}]
    questions = ({"principal": {"id": str(n), "roles": ["viewer"]}, "resources": resources} for n in range(people))
    lines = "".join(f"POST\t/api/check/resources\t\t{json.dumps(question)}\n" for question in questions)
    load = Load(port, lab.write("cerbos.requests", lines), "EFFECT_ALLOW")
    return Contender("Cerbos, one decision, no proxying", server, load)
