"""How long tracks are kept, and who may download them."""

from __future__ import annotations

import hashlib
import hmac
import secrets
import time
from typing import Literal

from flask import request
from pydantic import BaseModel, Field
from sqlalchemy import Connection, delete, insert, select

from quakewake.foundation.routing.api import Message, bearer_token
from quakewake.science.stores import tables

Access = Literal["operator", "token", "public"]

_REALM = "QuakeWake"
_NONCE_S = 300


class Terms(BaseModel):
    retention_days: int = 365
    access: Access = "operator"


class Policy(Terms):
    download_token: str = ""


class PolicyChange(Message):
    retention_days: int | None = Field(None, ge=1, le=36_500)
    access: Access | None = None
    new_token: bool = Field(False, description="Replace the download token, revoking the old one")


def read_policy(connection: Connection) -> Policy:
    row = connection.execute(select(tables.policy)).mappings().first()
    return Policy.model_validate(dict(row or {}))


def change_policy(connection: Connection, change: PolicyChange) -> Policy:
    values = change.model_dump(exclude_none=True, exclude={"new_token"})
    policy = read_policy(connection).model_copy(update=values)
    if change.new_token or not policy.download_token:
        policy.download_token = secrets.token_urlsafe(24)
    connection.execute(delete(tables.policy))
    connection.execute(insert(tables.policy).values(id=1, **policy.model_dump()))
    return policy


def may_download(policy: Policy, operator_token: str, nonce_key: str) -> bool:
    """Whether the current request may have waveforms and stations' positions."""
    tokens = [operator_token, *([policy.download_token] if policy.access == "token" else [])]
    return policy.access == "public" or any(
        _same(bearer_token(), token) or _proves_digest(token, nonce_key) for token in tokens
    )


def digest_challenge(nonce_key: str) -> str:
    """FDSN's clients know only HTTP Digest (RFC 2617): the token is the password, for any user."""
    return f'Digest realm="{_REALM}", qop="auth", algorithm=MD5, nonce="{_nonce(nonce_key, 0)}"'


def _proves_digest(password: str, nonce_key: str) -> bool:
    given = request.authorization
    if given is None or given.type != "digest":
        return False
    names = ("username", "uri", "nonce", "nc", "cnonce", "response")
    user, uri, nonce, count, client_nonce, response = (given.get(name) or "" for name in names)
    fresh = any(_same(nonce, _nonce(nonce_key, age)) for age in (0, 1))
    secret, action = _md5(user, _REALM, password), _md5(request.method, uri)
    expected = _md5(secret, nonce, count, client_nonce, "auth", action)
    return fresh and uri.partition("?")[0].endswith(request.path) and _same(response, expected)


def _nonce(key: str, age: int) -> str:
    period = int(time.time()) // _NONCE_S - age
    return hmac.new(key.encode(), str(period).encode(), "sha256").hexdigest()


def _md5(*parts: str) -> str:
    return hashlib.md5(":".join(parts).encode()).hexdigest()


def _same(given: str | None, expected: str) -> bool:
    return hmac.compare_digest((given or "").encode(), expected.encode())
