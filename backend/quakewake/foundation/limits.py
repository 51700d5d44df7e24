"""Limits of rate and nesting."""

from __future__ import annotations

import hashlib
import math
import re
import time
from collections import OrderedDict
from dataclasses import dataclass
from itertools import accumulate

from redis import RedisError

from quakewake.foundation.redis_clients import connect_redis
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.settings import Settings

MAX_DEPTH = 16
_MAX_LOCAL_KEYS = 100_000
_REDIS_RETRY_S = 2.0
_REDIS_WAIT_S = 0.1
# The closing quote is optional so that an unterminated string cannot make the search quadratic.
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))

# Bucket.take, on Redis's clock.
_TAKE = """
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6
local full_at = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now)
local owed = full_at - now + ARGV[1]
if owed > ARGV[2] + 1e-3 then return tostring(owed - ARGV[2]) end
redis.call('SET', KEYS[1], string.format('%.6f', now + owed), 'PX', math.ceil(owed * 1000) + 1)
return '0'
"""


@dataclass(frozen=True)
class Rate:
    """A burst of `count`, which refills evenly over `per_s` seconds."""

    count: float
    per_s: float

    def __str__(self) -> str:
        return f"{self.count:,.0f} in {self.per_s:,.0f} s"


class Bucket:
    """A token bucket, kept as the instant at which it will be full again."""

    __slots__ = ("_full_at", "_rate")

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self._full_at = -math.inf

    def take(self, cost: float = 1) -> float:
        """0 if allowed; otherwise nothing is taken, and this is the wait in seconds."""
        now = time.monotonic()
        owed_s = max(self._full_at - now, 0) + cost * self._rate.per_s / self._rate.count
        if owed_s > self._rate.per_s + 1e-6:
            return owed_s - self._rate.per_s
        self._full_at = now + owed_s
        return 0.0


class Limiter:
    """Buckets by name and key: shared through Redis, and per process while it is away or slow."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        # A connection of its own, and no long wait for it: a flood must not hold up triggers.
        url = settings.redis_url
        redis = connect_redis(url, 1, wait_s=_REDIS_WAIT_S) if url else None
        self._take_shared = redis.register_script(_TAKE) if redis else None
        self._redis_retry_at = -math.inf
        self._buckets: OrderedDict[tuple[str, str], Bucket] = OrderedDict()

    def wait_s(self, name: str, key: str, rate: Rate, cost: float = 1) -> float:
        if self._settings.trusts(key):
            return 0.0
        rate = Rate(rate.count * self._settings.rate_scale, rate.per_s)
        if self._take_shared and time.monotonic() >= self._redis_retry_at:
            digest = hashlib.blake2b(key.encode(), digest_size=12).hexdigest()
            try:
                arguments = [cost * rate.per_s / rate.count, rate.per_s]
                return float(self._take_shared([f"quakewake:rate:{name}:{digest}"], arguments))
            except RedisError:
                self._redis_retry_at = time.monotonic() + _REDIS_RETRY_S
        return self._local(name, key, rate).take(cost)

    def require(self, name: str, key: str, rate: Rate, cost: float = 1) -> None:
        if wait_s := self.wait_s(name, key, rate, cost):
            raise Refusal(429, f"too many requests; try again in {math.ceil(wait_s)} s", wait_s)

    def _local(self, name: str, key: str, rate: Rate) -> Bucket:
        bucket = self._buckets.pop((name, key), None) or Bucket(rate)
        self._buckets[name, key] = bucket
        if len(self._buckets) > _MAX_LOCAL_KEYS:
            self._buckets.popitem(last=False)
        return bucket


def nested_too_deeply(json_text: bytes) -> bool:
    """Found without parsing, so that no parser ever recurses into such text."""
    if json_text.count(b"[") + json_text.count(b"{") <= MAX_DEPTH:
        return False
    brackets = _STRING.sub(b"", json_text).translate(None, _NOT_BRACKETS)
    depths = accumulate(1 if bracket in b"[{" else -1 for bracket in brackets)
    return any(depth > MAX_DEPTH for depth in depths)
