"""A firm's service that believes only the gateway's signed context, and answers with who is asking.

pip install 'pyjwt[crypto]'
python verify_context.py --gateway https://erp.example.com --firm 101 --port 8101
"""

import argparse
import json
from dataclasses import asdict, dataclass
from http import HTTPStatus
from wsgiref.simple_server import make_server
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import jwt

ISSUER = "cba-gateway"  # the gateway's setting `tokens.issuer`


@dataclass(frozen=True)
class Caller:
    username: str
    # The user in the firm's own database; None until the account is mapped.
    korid: int | None
    # The rows that the request is limited to; None when there is no limit.
    obligations: dict[str, object] | None


class Verifier:
    """Make one for the whole process, since it caches the gateway's keys."""

    def __init__(self, gateway: str, firm: int) -> None:
        self.keys = jwt.PyJWKClient(f"{gateway.rstrip('/')}/.well-known/jwks.json", timeout=5)
        self.audience = f"firm:{firm}"

    def verify(self, context: str) -> Caller:
        """Raises `jwt.PyJWTError` unless the gateway made this context for this firm, and it is still valid."""
        claims = jwt.decode(
            context,
            self.keys.get_signing_key_from_jwt(context),
            # Never the token's own word on its algorithm.
            algorithms=["ES256"],
            issuer=ISSUER,
            # One key signs for every firm, so this alone keeps another firm's people out.
            audience=self.audience,
            options={"require": ["exp", "username"]},
        )
        return Caller(claims["username"], claims.get("korid"), claims.get("obligations"))


def answer(verifier: Verifier, context: str) -> tuple[HTTPStatus, dict[str, object]]:
    try:
        caller = verifier.verify(context)
    except jwt.PyJWKClientConnectionError:
        return HTTPStatus.SERVICE_UNAVAILABLE, {"error": "The gateway's keys cannot be fetched"}
    except jwt.PyJWTError as error:
        return HTTPStatus.UNAUTHORIZED, {"error": str(error)}
    # To ignore a limit would show every row. Refuse until the service applies it to its queries.
    if caller.obligations is not None:
        return HTTPStatus.FORBIDDEN, {"error": "This service applies no obligations"}
    return HTTPStatus.OK, asdict(caller)


def application(verifier: Verifier) -> WSGIApplication:
    def serve(request: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
        status, body = answer(verifier, request.get("HTTP_X_CBA_CONTEXT", ""))
        start_response(f"{status.value} {status.phrase}", [("Content-Type", "application/json")])
        return [json.dumps(body).encode()]

    return serve


def main() -> None:
    parser = argparse.ArgumentParser(description="Answers with the caller that the gateway vouches for.")
    parser.add_argument("--gateway", required=True, help="the gateway's public URL")
    parser.add_argument("--firm", required=True, type=int, help="this firm's number")
    parser.add_argument("--port", required=True, type=int)
    options = parser.parse_args()
    with make_server("127.0.0.1", options.port, application(Verifier(options.gateway, options.firm))) as server:
        server.serve_forever()


if __name__ == "__main__":
    main()
