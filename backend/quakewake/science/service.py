"""The server's side of science: uploads, the background work, and jobs for other processes."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from typing import Any, TypeVar

from pydantic import Field
from sqlalchemy import Connection

from quakewake.foundation.context import Context
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.settings import EnvironmentSettings
from quakewake.science.stores import study_store, track_store
from quakewake.science.stores.policy import Policy, may_download, read_policy
from quakewake.science.study import Study
from quakewake.science.track import Samples, Upload
from quakewake.storage.database import Database

T = TypeVar("T")

MAX_PHONE_BYTES = 100 << 20
_STUDY_EVERY_S = 2.0
_EXPIRE_EVERY_S = 600.0
_REST_FACTOR = (
    2.0  # an event rests this many times as long as its study took, while uploads pour in
)


class ScienceSettings(EnvironmentSettings):
    tracks_quota_mb: float = Field(2048, ge=0)
    network_code: str = Field("XX", pattern="^[A-Z0-9]{1,2}$")  # FDSN's code for the unregistered


class Science:
    def __init__(self, context: Context) -> None:
        self.settings = ScienceSettings.from_environment()
        self.nonce_key = context.secret("fdsn_nonce")
        self._context = context
        context.tasks.every(_STUDY_EVERY_S, self.study_events)
        context.tasks.every(_EXPIRE_EVERY_S, self.expire_tracks)

    def policy(self) -> Policy:
        with self._context.database.read() as connection:
            return read_policy(connection)

    def may_download(self) -> bool:
        return may_download(self.policy(), self._context.operator_token, self.nonce_key)

    def store(self, device: str, name: str, upload: Upload, samples: Samples) -> bool:
        """True if the track is new."""
        id_ = track_store.track_id(device, name)
        with self.writing() as connection:
            if (stored := track_store.samples_of(connection, id_)) is not None:
                if stored != samples.data:
                    raise Refusal(409, "this phone has already sent other samples under that id")
                return False
            size = len(samples.data)
            if track_store.usage(connection, device)[1] + size > MAX_PHONE_BYTES:
                raise Refusal(409, f"a phone may keep {MAX_PHONE_BYTES >> 20} MiB of tracks here")
            if track_store.usage(connection)[1] + size > self.settings.tracks_quota_mb * 2**20:
                raise Refusal(507, "the server's room for tracks is used up; nothing was stored")
            track_store.add_track(connection, device, id_, upload, samples, time.time())
            return True

    def forget(self, device: str) -> None:
        with self.writing() as connection:
            track_store.forget_device(connection, device)

    def expire_tracks(self) -> None:
        oldest = time.time() - 86_400 * self.policy().retention_days
        while True:
            with self.writing() as connection:
                if not track_store.expire_some(connection, oldest):
                    return

    def study_events(self) -> None:
        with self._context.database.read() as connection:
            stale = study_store.stale_events(connection, time.time())
        for event in stale:
            began = time.time()
            with self.writing() as connection:
                seen = study_store.claim(connection, event, began)
                recorded = study_store.has_tracks(connection, event)
            if seen is None:
                continue
            found = self.apart(study_store.run_study, event) if recorded else Study(None, [])
            now = time.time()
            rest = {"updated": now, "not_before": now + _REST_FACTOR * (now - began)}
            with self.writing() as connection:
                study_store.save_study(connection, event, found, **seen, **rest)

    def apart(self, job: Callable[..., T], *args: Any) -> T:
        """`job(connection, *args)` in another process, which reads the database for itself."""
        result: T = self._context.workers.run(
            _connected, self._context.settings.database, job, *args
        )
        return result

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._context.database.write() as connection:
            self._context.database.lock(connection, "science")
            yield connection


def require_obspy() -> None:
    if find_spec("obspy") is None:
        raise Refusal(501, 'this needs ObsPy on the server: pip install ".[science]" and restart')


def _connected(url: str, job: Callable[..., T], *args: Any) -> T:
    with closing(Database(url)) as database, database.read() as connection:
        return job(connection, *args)
