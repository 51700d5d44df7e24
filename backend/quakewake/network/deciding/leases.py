"""Which process runs which region's associator, decided by leases that expire in Redis."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from redis import Redis, RedisError

from quakewake.network.deciding.bus import BusDownError

logger = logging.getLogger(__name__)

PREFIX = "quakewake:network:1:"
# The lease on the work that only one process may do: push, webhooks, the catalogue, pruning.
LEADER = "leader"
BEAT_S = 0.25
# The longest that a region goes unwatched when its process dies, not counting the replay.
LEASE_S = 2.0
# A process silent for this long is dead, and its phones are taken to be offline.
DEAD_S = 10.0
# How often a process with more than its share hands over one region.
_SHED_S = 30.0

_PROCESSES, _LEASE = PREFIX + "processes", PREFIX + "lease:"
_HOLD = """
local holder = redis.call('GET', KEYS[1])
if holder and holder ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1
"""
_RELEASE = "if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end"


class Leases:
    def __init__(
        self, redis: Redis, process: str, regions_key: str, restate: Callable[[], None]
    ) -> None:
        self.held: set[str] = set()
        self._redis: Any = redis
        self._process = process
        self._regions_key = regions_key
        self._restate = restate
        self._restate_at: float | None = None
        self._renewed = -math.inf
        self._shed = time.monotonic()
        self._patient_until = 0.0
        self._stopping = False

    def run(self) -> None:
        while True:
            if not self._stopping:
                with suppress(RedisError, BusDownError):
                    self._beat()
            time.sleep(BEAT_S)

    def surely_holds(self, name: str) -> bool:
        return name in self.held and time.monotonic() - self._renewed < LEASE_S

    def dead_among(self, processes: list[str]) -> set[str]:
        if not processes or not self._is_settled():
            return set()
        beats = self._redis.zmscore(_PROCESSES, processes)
        return {process for process, beat in zip(processes, beats, strict=True) if beat is None}

    def give_up(self) -> None:
        """Let others take over at once, on an orderly stop."""
        self._stopping = True
        with suppress(RedisError):
            self._redis.zrem(_PROCESSES, self._process)
            for name in list(self.held):
                self._release(name)

    def _beat(self) -> None:
        now, started = time.time(), time.monotonic()
        pipeline = self._redis.pipeline()
        pipeline.zremrangebyscore(_PROCESSES, 0, now - DEAD_S)
        pipeline.zadd(_PROCESSES, {self._process: now})
        pipeline.zcount(_PROCESSES, now - LEASE_S, "+inf")
        pipeline.smembers(self._regions_key)
        _, was_forgotten, processes, members = pipeline.execute()
        if was_forgotten and self._renewed > -math.inf:
            # Redis restarted, or we were cut off. Give everyone time to say again what they
            # hold and who is connected, before concluding anything from its absence.
            self._patient_until = started + 2 * LEASE_S
            self._restate_at = started + 1.0
        self.held = self._hold(self.held)
        self._renewed = started
        if self._restate_at and started >= self._restate_at:
            self._restate()
            self._restate_at = None
        if self._is_settled():
            regions = {member.decode() for member in members}
            self._take_share(regions, math.ceil(len(regions) / processes))

    def _take_share(self, regions: set[str], share: int) -> None:
        others = sorted((regions | {LEADER}) - self.held)
        holders = self._redis.mget([_LEASE + name for name in others]) if others else []
        for name, holder in zip(others, holders, strict=True):
            wanted = name == LEADER or len(self.held - {LEADER}) < share
            if holder is None and wanted and self._hold({name}):
                self.held = self.held | {name}
                logger.info("Took over %s", "the leader's work" if name == LEADER else "a region")
        mine = self.held - {LEADER}
        if len(mine) > share and time.monotonic() - self._shed > _SHED_S:
            self._shed = time.monotonic()
            self._release(min(mine))

    def _hold(self, names: set[str]) -> set[str]:
        pipeline = self._redis.pipeline(transaction=False)
        for name in names:
            pipeline.eval(_HOLD, 1, _LEASE + name, self._process, int(LEASE_S * 1000))
        return {name for name, held in zip(names, pipeline.execute(), strict=True) if held}

    def _release(self, name: str) -> None:
        self.held = self.held - {name}
        self._redis.eval(_RELEASE, 1, _LEASE + name, self._process)

    def _is_settled(self) -> bool:
        now = time.monotonic()
        return now >= self._patient_until and now - self._renewed < LEASE_S
