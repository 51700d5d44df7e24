"""The bus of several processes: a Redis Stream of reports for each region, and one of alerts.

Redis holds nothing that the processes cannot put back, so it needs no persistence.
"""

from __future__ import annotations

import json
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from redis import Redis, RedisError

from quakewake.association import REPLAY_S
from quakewake.foundation.context import Context
from quakewake.network.cells import Coverage
from quakewake.network.deciding.bus import BATCH, BusDownError
from quakewake.network.deciding.leases import LEADER, PREFIX, Leases
from quakewake.network.deciding.probes import Probes, is_probe
from quakewake.network.deciding.recent_alerts import MEMORY_S, Bulletin
from quakewake.network.deciding.regions import HALO_KM, TEN_DEGREES
from quakewake.network.reports import Report, departure

_ALERTS, _COVERAGE, _REGIONS = PREFIX + "alerts", PREFIX + "coverage", PREFIX + "regions"
_REPORTS, _PHONES, _SENDERS = PREFIX + "reports:", PREFIX + "phones:", PREFIX + "senders:"
# What processes tell each other beside alerts: a probe's echo, or a phone to forget.
_NOTES = PREFIX + "notes"
_NOTES_S = 60.0
_MAX_WAITING = 100_000
_RETRY_S = 0.25
# Append a bulletin only if its author has read all before it. This is what issues an event once.
_APPEND_IF_CURRENT = """
if #redis.call('XRANGE', KEYS[1], '(' .. ARGV[1], '+', 'COUNT', 1) > 0 then return false end
return redis.call('XADD', KEYS[1], '*', 'bulletin', ARGV[2])
"""
# A script, so that an echo takes the road that a bulletin would.
_NOTE = "return redis.call('XADD', KEYS[1], '*', ARGV[1], ARGV[2])"


class RedisBus:
    regions = TEN_DEGREES

    def __init__(
        self,
        redis: Redis,
        process: str,
        deliver: Callable[[Bulletin], None],
        report: Callable[[Report], None],
        restate: Callable[[], None],
        forget: Callable[[str], None],
    ) -> None:
        """`report` is told of dead processes' phones; `restate` is called if Redis forgot ours."""
        self._redis: Any = redis
        self._process = process
        self._deliver = deliver
        self._report = report
        self._leases = Leases(redis, process, _REGIONS, restate)
        self._outbox: deque[Report] = deque()
        self._outbox_filled = threading.Event()
        self._cursors: dict[str, bytes | str] = {}
        self._last_bulletin = (0, 0)
        self._last_note: bytes | str = "0-0"
        self._forget = forget
        self._started = time.time()
        self._probes = Probes(process)
        # The leader answers probes too, so that a server without phones is also proved.
        self._probed = {LEADER}
        self._own_coverage: dict[str, Coverage] = {}
        self._coverage: Coverage = {}

    def start(self, context: Context) -> None:
        context.tasks.forever(self._leases.run)
        context.tasks.forever(self._empty_outbox)
        context.tasks.forever(self._follow_bulletins)
        context.tasks.every(2.0, self._tidy)
        context.tasks.on_stop(self._leases.give_up)

    def send(self, report: Report) -> None:
        self._outbox.append(report)
        self._outbox_filled.set()

    def held(self) -> set[str]:
        return self._leases.held - {LEADER}

    def leads(self) -> bool:
        return self._leases.surely_holds(LEADER)

    def phones(self, region: str) -> list[Report]:
        with _reaching_redis():
            phones = {}
            for link, status in self._redis.hscan_iter(_PHONES + region, count=1000):
                phones[link] = Report.decode(status)
                if len(phones) % 1000 == 0:
                    # Whoever waits for one of the few connections gets a turn.
                    time.sleep(0.001)
        return list(phones.values())

    def history(self, region: str) -> list[Report]:
        self._cursors[region] = _stream_id(time.time() - REPLAY_S)
        reports: list[Report] = []
        while True:
            batch = self._read({region}, 0.001).get(region, [])
            reports += batch
            if len(batch) < BATCH:
                return reports

    def read(self, regions: set[str], timeout_s: float) -> dict[str, list[Report]]:
        if self.leads():
            self._cursors.setdefault(LEADER, "0-0")
            regions = regions | {LEADER}
        batches = self._read(regions, timeout_s)
        self.echo(batches.pop(LEADER, []))
        return batches

    def _read(self, regions: set[str], timeout_s: float) -> dict[str, list[Report]]:
        if not regions:
            time.sleep(timeout_s)
            return {}
        cursors = {_REPORTS + region: self._cursors[region] for region in regions}
        # Redis ends a blocking read only on its own tick, ten times a second: too coarse for
        # an associator that is due sooner.
        block_ms = round(timeout_s * 1000) if timeout_s >= 0.2 else None
        with _reaching_redis():
            streams = self._redis.xread(cursors, count=BATCH, block=block_ms)
        if not streams and block_ms is None:
            time.sleep(min(timeout_s, 0.01))
        batches = {}
        for key, entries in streams:
            region = key.decode().removeprefix(_REPORTS)
            self._cursors[region] = entries[-1][0]
            batches[region] = [Report.decode(fields[b"report"]) for _, fields in entries]
        return batches

    def issue(self, draft: Callable[[], Bulletin | None]) -> None:
        with _reaching_redis():
            while bulletin := draft():
                text = bulletin.model_dump_json()
                if entry := self._redis.eval(_APPEND_IF_CURRENT, 1, _ALERTS, self._cursor(), text):
                    self._absorb(entry, bulletin)
                    return
                self._read_bulletins(block_ms=None)

    def echo(self, reports: list[Report]) -> None:
        for probe in filter(is_probe, reports):
            self._note("echo", probe.link)

    def trouble(self) -> str | None:
        return self._probes.trouble(self.send, self._probed)

    def forget(self, device: str) -> None:
        self._note("forget", f"{self._process} {time.time()} {device}")

    def _note(self, kind: str, text: str) -> None:
        with suppress(RedisError):
            self._redis.eval(_NOTE, 1, _NOTES, kind, text)

    def repeat(self, bulletin: Bulletin) -> None:
        """Put back a bulletin that Redis may have lost before every process had read it."""
        with _reaching_redis():
            self._redis.xadd(_ALERTS, {"bulletin": bulletin.model_dump_json()})

    def share_coverage(self, region: str, coverage: Coverage) -> None:
        self._own_coverage[region] = coverage

    def coverage(self) -> Coverage:
        return self._coverage

    def _empty_outbox(self) -> None:
        while self._outbox_filled.wait():
            batch = [self._outbox.popleft() for _ in range(min(BATCH, len(self._outbox)))]
            try:
                self._write(batch)
            except RedisError:
                self._outbox.extendleft(reversed(batch))
                if len(self._outbox) > _MAX_WAITING:
                    self._outbox = _only_last_statuses(self._outbox)
                time.sleep(_RETRY_S)
            if not self._outbox:
                self._outbox_filled.clear()

    def _write(self, reports: list[Report]) -> None:
        pipeline = self._redis.pipeline(transaction=False)
        touched: set[str] = set()
        for report in reports:
            text = report.encode()
            if is_probe(report):
                if report.group != LEADER:
                    # After a restart Redis may have forgotten a region that is empty now.
                    pipeline.sadd(_REGIONS, report.group)
                pipeline.xadd(f"{_REPORTS}{report.group}", {"report": text})
                continue
            for region in self.regions.within(report.lat, report.lon, HALO_KM):
                if region not in touched:
                    touched.add(region)
                    pipeline.sadd(_REGIONS, region).sadd(_SENDERS + region, self._process)
                if report.type == "status":
                    pipeline.hset(_PHONES + region, report.link, text)
                elif report.type == "offline":
                    pipeline.hdel(_PHONES + region, report.link)
                pipeline.xadd(_REPORTS + region, {"report": text})
        self._probed |= touched
        pipeline.execute()

    def _follow_bulletins(self) -> None:
        while True:
            try:
                self._read_bulletins(block_ms=2000)
            except RedisError:
                time.sleep(_RETRY_S)

    def _read_bulletins(self, block_ms: int | None) -> None:
        cursors = {_ALERTS: self._cursor()} | ({_NOTES: self._last_note} if block_ms else {})
        for _, entries in self._redis.xread(cursors, block=block_ms):
            for entry, fields in entries:
                if b"bulletin" in fields:
                    self._absorb(entry, Bulletin.model_validate_json(fields[b"bulletin"]))
                else:
                    self._last_note = entry
                    self._heed(fields)

    def _heed(self, note: dict[bytes, bytes]) -> None:
        if b"echo" in note:
            self._probes.answer(note[b"echo"].decode())
        elif b"forget" in note:
            sender, at, device = note[b"forget"].decode().split()
            if sender != self._process and float(at) > self._started:
                self._forget(device)

    def _absorb(self, entry: bytes, bulletin: Bulletin) -> None:
        milliseconds, sequence = map(int, entry.split(b"-"))
        self._last_bulletin = max(self._last_bulletin, (milliseconds, sequence))
        self._deliver(bulletin)

    def _cursor(self) -> str:
        return "{}-{}".format(*self._last_bulletin)

    def _tidy(self) -> None:
        """Trim the streams, see off dead processes' phones, and exchange the coverage."""
        now = time.time()
        with suppress(BusDownError), _reaching_redis():
            self._redis.xtrim(_ALERTS, minid=_stream_id(now - MEMORY_S), approximate=False)
            for key in (_NOTES, _REPORTS + LEADER):
                self._redis.xtrim(key, minid=_stream_id(now - _NOTES_S), approximate=False)
            for region in self.held() & self._own_coverage.keys():
                oldest = _stream_id(now - REPLAY_S)
                self._redis.xtrim(_REPORTS + region, minid=oldest, approximate=False)
                self._redis.hset(_COVERAGE, region, json.dumps(self._own_coverage[region]))
                self._see_off_orphans(region)
            merged: Coverage = {}
            for text in self._redis.hvals(_COVERAGE):
                for cell, (phones, steady) in json.loads(text).items():
                    # A cell that straddles a border is counted in part by each region.
                    others = merged.get(cell, (0, 0))
                    merged[cell] = others[0] + phones, others[1] + steady
            self._coverage = merged

    def _see_off_orphans(self, region: str) -> None:
        senders = [sender.decode() for sender in self._redis.smembers(_SENDERS + region)]
        if dead := self._leases.dead_among(senders):
            orphans = [status for status in self.phones(region) if status.process in dead]
            # Its name goes only when its phones have, in case this process dies in between.
            if not orphans:
                self._redis.srem(_SENDERS + region, *dead)
            for status in orphans:
                self._report(departure(status, time.time()))


@contextmanager
def _reaching_redis() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        raise BusDownError from error


def _stream_id(at: float) -> str:
    return f"{int(at * 1000)}-0"


def _only_last_statuses(reports: deque[Report]) -> deque[Report]:
    """What still matters after a long outage: where each socket is, or that it has gone."""
    last = {
        (report.link, TEN_DEGREES.home(report.lat, report.lon)): report
        for report in reports
        if report.type != "trigger" and not is_probe(report)
    }
    return deque(sorted(last.values(), key=lambda report: report.at))
