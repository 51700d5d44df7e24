"""What the portal receives and answers."""

from __future__ import annotations

import unicodedata
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from quakewake.foundation.routing.api import MAX_INTEGER, Message, Text
from quakewake_core.sets.about import MAX_DESCRIPTION, MAX_LINE

Line = Annotated[Text, Field(max_length=MAX_LINE)]
Paragraphs = Annotated[str, Field(pattern=r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]*$")]


def fold(text: str) -> str:
    """`text` as it is compared: without case, accents or repeated spaces."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i")
    return " ".join("".join(each for each in letters if not "\u0300" <= each <= "\u036f").split())


class Upload(Message):
    """A text left empty is taken from the set's last version, or else from the file."""

    file: bytes = Field(description="A training set (.qwset).")
    title: Line = ""
    activity: Line = ""
    region: Line = ""
    description: Paragraphs = Field("", max_length=MAX_DESCRIPTION)


class Search(Message):
    q: Line = Field("", description="Words that must all occur in a set's texts.")
    activity: Line = ""
    region: Line = ""
    featured: bool = Field(False, description="Only featured sets.")
    safe: bool = Field(False, description="Only sets whose newest version is safe.")
    sort: Literal["featured", "newest", "downloads"] = "featured"
    page: int = Field(1, ge=1, le=1_000_000)
    per_page: int = Field(20, ge=1, le=100)


class WhichVersion(Message):
    version: int | None = Field(None, ge=1, le=MAX_INTEGER, description="The newest if left out.")


class Complaint(Message):
    reason: Paragraphs = Field(min_length=1, max_length=500)


class Moderation(Message):
    featured: bool | None = None
    hidden: bool | None = None
    clear_reports: bool = False


class Following(Message):
    sets: list[Annotated[Text, Field(max_length=32)]] = Field([], max_length=100)
    region: Line | None = None


class Published(BaseModel):
    id: str
    owner_token: str
    version: int


class SetVersion(BaseModel):
    version: int
    sha256: str
    bytes: int
    uploaded: float
    normal: int
    quake: int
    clips: int
    seconds: float
    vectors: dict[str, dict[str, int]]
    detectors: list[str]
    licence: str
    device: str
    safety: Literal["pending", "safe", "unsafe"]
    score: dict[str, Any] | None


class SharedSet(SetVersion):
    """A set and its newest version. Followers receive `safe_version`."""

    id: str
    title: str
    activity: str
    region: str
    description: str
    featured: bool
    hidden: bool
    downloads: int
    created: float
    updated: float
    safe_version: int | None


class SetVersions(BaseModel):
    versions: list[SetVersion]


class SetPage(BaseModel):
    sets: list[SharedSet]
    total: int
    page: int
    pages: int


class Facet(BaseModel):
    name: str
    sets: int


class PortalOverview(BaseModel):
    max_set_bytes: int
    sets: int
    activities: list[Facet]
    regions: list[Facet]


class ModeratedSet(SharedSet):
    reports: int
    reasons: list[str]


class ModerationList(BaseModel):
    sets: list[ModeratedSet]
    used_bytes: int
    quota_bytes: int
