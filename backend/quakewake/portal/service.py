"""Every change to the portal. Each is one transaction, and followers hear of it afterwards."""

from __future__ import annotations

import hashlib
import hmac
import secrets
import time
from collections import Counter
from typing import Any

from pydantic import Field
from sqlalchemy import Connection, delete, func, insert, select, update

from quakewake.foundation.context import Context
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.settings import EnvironmentSettings
from quakewake.portal import catalogue
from quakewake.portal.inspection import Inspection, inspect
from quakewake.portal.messages import Moderation, Published, SharedSet, Upload, fold
from quakewake.portal.scoring import Scorer
from quakewake.portal.sync import Followers
from quakewake.portal.tables import files, reports, sets, versions
from quakewake_core.sets import About, SetError

MAX_SET_BYTES = 32 << 20
_KEPT_VERSIONS = 10
_MAX_REPORTS_PER_SET = 200
_TEXTS = ("title", "activity", "region", "description")
_INSPECTION_S = 60


class PortalSettings(EnvironmentSettings):
    portal_quota_mb: float = Field(2048, ge=0)


def digest(token: str) -> str:
    """Owner tokens are random, so a plain hash keeps a leaked database from giving them away."""
    return hashlib.sha256(token.encode()).hexdigest()


class Portal:
    def __init__(self, context: Context) -> None:
        self.database = context.database
        self.quota_bytes = int(PortalSettings.from_environment().portal_quota_mb * 2**20)
        self._workers = context.workers
        self._reporter_key = context.secret("reporters").encode()
        self._followers = Followers(context)
        self._scorer = Scorer(context, self._followers.announce)
        self._downloads: Counter[str] = Counter()
        context.tasks.every(2, self.store_downloads)
        context.tasks.on_stop(self.store_downloads)

    def publish(self, upload: Upload) -> Published:
        inspection = self._inspect(upload.file)
        texts = _texts(upload, inspection.about)
        set_id, token, now = secrets.token_hex(8), secrets.token_urlsafe(32), time.time()
        with self.database.write() as connection:
            self.database.lock(connection, "portal")
            connection.execute(
                insert(sets).values(
                    id=set_id,
                    owner_digest=digest(token),
                    version=1,
                    featured=False,
                    hidden=False,
                    downloads=0,
                    created=now,
                    updated=now,
                    **texts,
                )
            )
            self._store(connection, set_id, 1, upload.file, inspection)
        self._scorer.wake()
        return Published(id=set_id, owner_token=token, version=1)

    def revise(self, set_id: str, upload: Upload) -> SharedSet:
        inspection = self._inspect(upload.file)
        with self.database.write() as connection:
            self.database.lock(connection, "portal")
            last, _ = catalogue.find(connection, set_id)
            version = last.version + 1
            connection.execute(
                update(sets)
                .where(sets.c.id == set_id)
                .values(
                    version=version, updated=time.time(), **_texts(upload, last, inspection.about)
                )
            )
            connection.execute(
                delete(versions).where(
                    versions.c.set_id == set_id,
                    versions.c.version <= version - _KEPT_VERSIONS,
                    versions.c.version != (last.safe_version or 0),
                )
            )
            self._store(connection, set_id, version, upload.file, inspection)
            revised, _ = catalogue.find(connection, set_id)
        self._scorer.wake()
        return revised

    def remove(self, set_id: str) -> None:
        with self.database.write() as connection:
            self.database.lock(connection, "portal")
            shared, _ = catalogue.find(connection, set_id)
            connection.execute(delete(sets).where(sets.c.id == set_id))
        self._followers.announce(set_id, shared.featured)

    def report(self, set_id: str, address: str, reason: str) -> None:
        """One report per address and set. The address itself is not kept."""
        reporter = hmac.digest(self._reporter_key, f"{set_id} {address}".encode(), "sha256").hex()
        said = {"reason": reason, "at": time.time()}
        new = self.database.insert(reports).values(set_id=set_id, reporter=reporter, **said)
        with self.database.write() as connection:
            self.database.lock(connection, "portal")
            catalogue.find(connection, set_id)
            count = connection.scalar(select(func.count()).where(reports.c.set_id == set_id)) or 0
            if count < _MAX_REPORTS_PER_SET:
                connection.execute(
                    new.on_conflict_do_update(index_elements=["set_id", "reporter"], set_=said)
                )

    def moderate(self, set_id: str, change: Moderation) -> SharedSet:
        flags = change.model_dump(include={"featured", "hidden"}, exclude_none=True)
        with self.database.write() as connection:
            self.database.lock(connection, "portal")
            before, _ = catalogue.find(connection, set_id)
            if change.featured and before.safe_version is None:
                raise Refusal(409, "only a set with a safe version can be featured")
            if flags:
                connection.execute(update(sets).where(sets.c.id == set_id).values(flags))
            if change.clear_reports:
                connection.execute(delete(reports).where(reports.c.set_id == set_id))
        # To everyone: those who follow a hidden set are in no room of its own.
        self._followers.announce_to_all()
        return before.model_copy(update=flags)

    def count_download(self, set_id: str) -> None:
        """Counted in memory, so that downloads go on when the database cannot be written."""
        self._downloads[set_id] += 1

    def store_downloads(self) -> None:
        counted, self._downloads = self._downloads, Counter()
        if counted:
            with self.database.write() as connection:
                for set_id, count in sorted(counted.items()):
                    more = update(sets).values(downloads=sets.c.downloads + count)
                    connection.execute(more.where(sets.c.id == set_id))

    def _inspect(self, data: bytes) -> Inspection:
        if len(data) > MAX_SET_BYTES:
            raise Refusal(413, f"too large: the limit is {MAX_SET_BYTES:,} bytes", code="too-large")
        try:
            return self._workers.run(inspect, data, timeout_s=_INSPECTION_S)
        except SetError as error:
            status = 413 if error.code == "too-large" else 400
            raise Refusal(status, str(error), code=error.code) from None

    def _store(
        self, connection: Connection, set_id: str, version: int, data: bytes, found: Inspection
    ) -> None:
        needed = len(data) + catalogue.OVERHEAD_BYTES
        if catalogue.used_bytes(connection) + needed > self.quota_bytes:
            raise Refusal(507, "this portal's storage quota is used up; nothing was stored")
        key = {"set_id": set_id, "version": version}
        connection.execute(
            insert(versions).values(
                sha256=found.sha256,
                bytes=len(data),
                uploaded=time.time(),
                contents=found.contents,
                safety="pending",
                attempts=0,
                claimed_until=0.0,
                **key,
            )
        )
        connection.execute(insert(files).values(preview=found.preview_json, data=data, **key))


def _texts(*sources: Upload | SharedSet | About) -> dict[str, Any]:
    """Each text from the first source that gives it, and the keys it is searched by."""
    texts = {
        name: next(filter(None, (getattr(source, name).strip() for source in sources)), "")
        for name in _TEXTS
    }
    if not texts["title"]:
        raise Refusal(400, "title: a set needs a title", code="text")
    return {
        **texts,
        "activity_key": fold(texts["activity"]),
        "region_key": fold(texts["region"]),
        "search_key": fold(" ".join(texts.values())),
    }
