"""Connections to Redis: few enough for the smallest plans, and refused if they cannot serve."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from redis import AuthenticationError, BlockingConnectionPool, Redis, RedisError, ResponseError
from redis.backoff import NoBackoff
from redis.exceptions import NoPermissionError
from redis.retry import Retry

from quakewake.foundation.settings import StartupError

# A process holds six connections, so that three fit a plan of 20. Four are for its work, of which
# two wait for reports and alerts. The rate limits and Socket.IO's subscription have one each.
WORK_CONNECTIONS = 4
_KEY = "quakewake:trial"


def connect_redis(url: str, connections: int, wait_s: float = 5.0, retries: int = 1) -> Redis:
    """One retry replaces a connection that a restart broke; a real outage fails at once."""
    pool = BlockingConnectionPool.from_url(
        url,
        max_connections=connections,
        timeout=wait_s,
        socket_timeout=5,
        socket_connect_timeout=2,
        retry=Retry(NoBackoff(), retries),
    )
    return Redis(connection_pool=pool)


def require_usable(redis: Any) -> None:
    """Try each kind of command that the server needs. A Redis that is merely away may come back."""
    stream = "redis.call('XRANGE', KEYS[1], '(0-0', '+') return redis.call('DEL', KEYS[1])"
    trials: dict[str, Callable[[], object]] = {
        "commands on several keys": lambda: redis.mget(f"{_KEY}:a", f"{_KEY}:b"),
        "transactions": lambda: redis.pipeline().zmscore(_KEY + ":a", ["a"]).execute(),
        "streams": lambda: redis.xadd(_KEY, {"a": 1}, minid=0) and redis.xread({_KEY: "$"}),
        "scripting": lambda: redis.eval(stream, 1, _KEY) + redis.register_script(stream)([_KEY]),
        "publishing": lambda: redis.publish("quakewake:socketio", ""),
    }
    for ability, trial in trials.items():
        try:
            trial()
        except RedisError as error:
            if cause := _lasting_cause(error, ability):
                raise StartupError(f"the Redis at REDIS_URL cannot be used: {cause}") from error
            return


def _lasting_cause(error: RedisError, ability: str) -> str | None:
    words = f"{type(error).__name__} {error}".lower()
    if "certificate_verify_failed" in words:
        return (
            "its certificate is not trusted. If it is self-signed, add ?ssl_ca_certs=FILE to the "
            "address, or ?ssl_cert_reqs=none to go without the check"
        )
    if isinstance(error, AuthenticationError):
        return "it refuses the user name or password"
    if any(sign in words for sign in ("cluster", "crossslot", "movederror")):
        return "it runs in cluster mode. Choose a plan or a setting without clustering"
    unknown = any(sign in words for sign in ("unknown", "syntax", "invalid", "not allowed"))
    if isinstance(error, NoPermissionError) or (isinstance(error, ResponseError) and unknown):
        return f"it does not allow {ability}, as Redis 6.2 or later does by default"
    return None
