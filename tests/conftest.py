"""Fixtures for the reference material that lies beside the checkout."""

import os
import sys
from pathlib import Path

import pytest

from tests.requirements import SHARED, require

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
pytest_plugins = ["tests.servers"]
_SERVED = {"server", "start_server", "redis_server", "postgres"}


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


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no browser, server or slow test")


def pytest_ignore_collect(collection_path, config):
    return (config.getoption("quick") and collection_path.name == "browser") or None


def pytest_collection_modifyitems(config, items):
    def is_slow(item):
        served = _SERVED.intersection(item.fixturenames) or "postgresql" in item.name
        return served or item.get_closest_marker("slow")

    if config.getoption("quick"):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [item for item in items if not is_slow(item)]
