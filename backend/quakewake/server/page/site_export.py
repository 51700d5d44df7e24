"""The alarm alone, as files for a host that can set no headers."""

from __future__ import annotations

import re
import shutil
from pathlib import Path

from quakewake.server.page.policy import content_security_policy

_AFTER_CHARSET = re.compile(
    r"<meta\s+charset[^>]*>|<head[^>]*>(?!\s*<meta\s+charset)", re.IGNORECASE
)


def export_site(site_dir: Path, target: Path) -> None:
    """Files of an earlier export stay, since an open page may still ask for them."""
    shutil.copytree(site_dir, target, dirs_exist_ok=True, copy_function=shutil.copyfile)
    page = target / "index.html"
    text = page.read_text(encoding="utf-8")
    tags = '<meta name="quakewake-static" content="true">'
    if "Content-Security-Policy" not in text:
        tags += f'<meta http-equiv="Content-Security-Policy" content="{content_security_policy()}">'
    page.write_text(_AFTER_CHARSET.sub(lambda found: found[0] + tags, text, 1), encoding="utf-8")
    # Their contents no longer match.
    for suffix in (".br", ".gz"):
        page.with_name(page.name + suffix).unlink(missing_ok=True)
    # Without this GitHub Pages drops files whose names start with an underscore.
    (target / ".nojekyll").touch()
