"""Requests as a browser sends them: TLS, HTTP/2, cookies and its usual headers, on a firm's own host."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import peers
from .gateway import Gateway, Session
from .load import Outcome
from .machine import HELPERS, MEASURED, Lab, free_port, pinned
from .turns import Contender

GATEWAY, NGINX, HS256 = "CBA Gateway, a browser", "nginx, a browser, no checks", "HAProxy HS256, a browser"
HOST, TOKEN_COOKIE = "f1.erp.example.com", "__Host-cba_firm"
USUAL_HEADERS = {
    "user-agent": "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) "
    "Chrome/156.0.0.0 Safari/537.36",
    "accept": "application/json, text/plain, */*",
    "accept-encoding": "gzip, deflate, br, zstd",
    "accept-language": "sr-RS,sr;q=0.9,en-US;q=0.8,en;q=0.7",
    "sec-ch-ua": '"Chromium";v="156", "Google Chrome";v="156", "Not.A/Brand";v="24"',
    "sec-ch-ua-mobile": "?0",
    "sec-ch-ua-platform": '"Windows"',
    "sec-fetch-site": "same-origin",
    "sec-fetch-mode": "cors",
    "sec-fetch-dest": "empty",
    "referer": f"https://{HOST}/projects",
    "priority": "u=1, i",
}


@dataclass(frozen=True)
class Browsing:
    """h2load sends the same headers each time, so this is one person with 64 requests under way."""

    port: int
    session: Session
    warm_up_seconds: int = 1

    def start(self, seconds: int) -> subprocess.Popen[str]:
        cookies = [
            f"{TOKEN_COOKIE}={self.session.firm_token}",
            f"__Host-cba_refresh={self.session.refresh_token}",
            "JSESSIONID=5F2C0A41D7B84E6A9C3B1D0E7F6A5B4C",
        ]
        headers = [(":authority", HOST), *USUAL_HEADERS.items(), *(("cookie", cookie) for cookie in cookies)]
        options = [f"--header={name}: {value}" for name, value in headers]
        url = f"https://127.0.0.1:{self.port}/api/projects/7"
        command = ["h2load", "--clients=16", "--max-concurrent-streams=4", f"--duration={seconds}", *options, url]
        return subprocess.Popen(pinned(HELPERS, command), stdout=subprocess.PIPE, text=True)

    def read(self, output: str) -> Outcome:
        """h2load does not show bodies, so their statuses and their length are checked."""
        pattern = (
            r"protocol: h2\n.*finished in ([\d.]+)s.* (\d+) succeeded, 0 failed.* 0 3xx, 0 4xx, 0 5xx.*\((\d+)\) data"
        )
        found = re.search(pattern, output, re.DOTALL)
        if not found or not int(found[2]) or int(found[3]) < int(found[2]) * len(peers.BODY):
            raise RuntimeError(f"not every answer was the expected one:\n{output}")
        return Outcome(int(found[2]), float(found[1]), None)


def make_certificate(lab: Lab) -> Path:
    """One file holds the key and the certificate."""
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "-"]
    names = ["-subj", "/CN=erp.example.com", "-addext", "subjectAltName=DNS:erp.example.com,DNS:*.erp.example.com"]
    return lab.write("tls.pem", peers.openssl("req", "-x509", *key, *names).decode())


def settings(certificate: Path) -> dict[str, str]:
    return {
        "CBA_PUBLIC_URL": "https://erp.example.com",
        "CBA_FIRM_HOSTS": "f{id}.erp.example.com",
        "CBA_TLS__CERT_FILE": str(certificate),
        "CBA_TLS__KEY_FILE": str(certificate),
        "CBA_TLS__LISTENERS": '["public"]',
    }


def start(lab: Lab, upstream: int, session: Session) -> tuple[Contender, Contender, Contender]:
    """`session` is in firm 1."""
    certificate = make_certificate(lab)
    gateway = Gateway(lab, "small", MEASURED, settings(certificate))
    nginx_port, haproxy_port = free_port(), free_port()
    tls = f"ssl_certificate {certificate}; ssl_certificate_key {certificate}; ssl_protocols TLSv1.3;"
    nginx = peers.nginx(lab, MEASURED, nginx_port, upstream, f"{tls} {peers.PASS}", listen="ssl http2")
    bind, token = f"ssl crt {certificate} alpn h2", f"req.cook({TOKEN_COOKIE})"
    haproxy = peers.haproxy(lab, haproxy_port, upstream, "HS256", peers.SECRET, bind=bind, token=token)
    return (
        Contender(GATEWAY, gateway.process, Browsing(gateway.port, session)),
        Contender(NGINX, nginx, Browsing(nginx_port, session)),
        Contender(HS256, haproxy, Browsing(haproxy_port, peers.with_hs256(session))),
    )
