"""The warm set-up again, under ten rules."""

import shutil

from .gateway import Gateway, Session, call, project_requests
from .load import Load
from .machine import BOTH, MEASURED, Lab
from .peers import BODY
from .turns import Contender

RULES = "CBA Gateway, ten rules"
CLUSTER = "ruled"
# All ten name the measured capability and hold. Between them they read the clock, the address and the grants.
CONDITIONS = [
    "request.localTime.weekday in [1, 2, 3, 4, 5, 6, 7]",
    'timeBetween("00:00", "24:00")',
    'request.localTime.date < "2999-01-01" || request.method == "GET"',
    'inNetwork(request.clientAddress, ["192.0.2.0/24", "127.0.0.0/8"])',
    '!has(resource.amount) || amount <= decimal("5000.10")',
    '!(hasCapability("projects:create") && hasCapability("projects:delete"))',
    'hasCapability("projects:read")',
    'subject.kind == "account" && !subject.username.startsWith("guest")',
    "firm.id != 0",
    "subject.grants.all(grant, !has(grant.source))",
]


def contender(lab: Lab, sessions: list[Session]) -> Contender:
    """Copies the small cluster, so no gateway may be running on that yet."""
    shutil.copytree(lab.folder / "small", lab.folder / CLUSTER, ignore=shutil.ignore_patterns("*.sock"))
    rules = [{"capabilities": ["projects:*"], "require": condition} for condition in CONDITIONS]
    refusing = {"capabilities": ["projects:*"], "require": "false"}
    gateway = Gateway(lab, CLUSTER, BOTH)
    token = gateway.login("admin")["clusterToken"]
    # The first version proves that the rules decide this very request.
    for version, (listed, status) in enumerate([([*rules, refusing], 403), (rules, 200)], 1):
        draft = {"module": "rules", "settings": {"rules": listed}}
        call(gateway.admin_port, "POST", "/v1/policies/ten/versions", draft, token, 201)
        call(gateway.admin_port, "PUT", "/v1/policies/ten", {"activeVersion": version}, token)
        call(gateway.port, "GET", "/api/projects/7", token=sessions[0].firm_token, expect=status)
    gateway.process.stop()
    measured = Gateway(lab, CLUSTER, MEASURED)
    return Contender(RULES, measured.process, Load(measured.port, project_requests(lab, CLUSTER, sessions), BODY))
