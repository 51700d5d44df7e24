"""Fixtures for the reference material that lies beside the checkout."""

import os
import sys
from pathlib import Path

import pytest

from tests.requirements import SHARED, require

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
pytest_plugins = ["tests.servers"]


@pytest.fixture(scope="session")
def corpus() -> Path:
    require((SHARED / "corpus").is_dir(), "the corpus is not at ../shared/corpus")
    return SHARED / "corpus"


@pytest.fixture(scope="session")
def judge(corpus) -> Path:
    """Makes the judge's modules (`cases`, `phone`, `disturbances`, `score`) importable."""
    require((SHARED / "judge").is_dir(), "the judge is not at ../shared/judge")
    sys.path.append(str(SHARED / "judge"))
    return SHARED / "judge"
