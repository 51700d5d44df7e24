"""Writes the credits that go with the built-in sets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from ..corpus import Corpus, Credit

_INTRODUCTION = """# Credits

The files in this folder are figures (vectors and weights) that `quakewake train` computed from the
recordings below and from simulations. They hold no recording. Licences are as their sources state
them. Lift rides and some other activities and scenes are model-labelled; all other labels are
their providers'. Recordings that state a restriction were not used.
"""


def _table(title: str, credits: Iterable[Credit]) -> str:
    counts = Counter((one.provider, one.licence) for one in credits)
    rows = [
        f"| {provider.replace('|', '/')} | {licence.replace('|', '/')} | {count} |\n"
        for (provider, licence), count in sorted(counts.items())
    ]
    return f"\n## {title}\n\n| Provider | Licence | Recordings |\n|---|---|---|\n{''.join(rows)}"


def write_credits(folder: Path, corpus: Corpus) -> None:
    used = corpus.shippable()
    quakes = _table("Earthquakes and shake tables", (one.credit for one in used.quakes))
    daily = _table("Everyday motion", (one.credit for one in used.daily))
    homes = _table("Phones left lying", (one.credit for one in used.homes))
    (folder / "CREDITS.md").write_text(_INTRODUCTION + quakes + daily + homes, encoding="utf-8")
