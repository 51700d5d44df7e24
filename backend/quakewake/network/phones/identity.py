"""Anonymous identities. The server keeps no list of them: a token proves itself."""

from __future__ import annotations

import hashlib
import secrets
from dataclasses import dataclass

from itsdangerous import BadSignature, Signer

from quakewake.network.phones.standing import Notary


@dataclass(frozen=True, slots=True)
class Identity:
    device: str
    issued: int


class Identities:
    """Tokens of the form `device.issued.signature`."""

    def __init__(self, secret: str) -> None:
        self._tokens = Signer(secret, salt="identity-1", digest_method=hashlib.sha256)
        self._addresses = Signer(secret, salt="address-1", digest_method=hashlib.sha256)
        self.notary = Notary(secret)

    def issue(self, now: float) -> tuple[Identity, str]:
        identity = Identity(secrets.token_hex(8), int(now))
        return identity, self._tokens.sign(f"{identity.device}.{identity.issued}").decode()

    def verify(self, token: object) -> Identity | None:
        if not isinstance(token, str) or not token.isascii():
            return None
        try:
            device, issued = self._tokens.unsign(token).decode().split(".")
        except BadSignature:
            return None
        return Identity(device, int(issued))

    def group_of(self, address: str) -> str:
        """A name for a network address that does not reveal it."""
        return self._addresses.get_signature(address)[:11].decode()
