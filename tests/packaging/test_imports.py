"""What import-linter, which holds the other rules in pyproject.toml, cannot express."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import grimp

from tests.requirements import ROOT


def outside_imports(package):
    graph = grimp.build_graph(package, include_external_packages=True, cache_dir=None)
    return {name for name in graph.modules if "." not in name} - {package, *sys.stdlib_module_names}


def test_the_core_needs_only_the_standard_library():
    assert outside_imports("quakewake_core") <= {"quakewake_training_sets"}


def test_every_library_that_the_backend_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    required = project["dependencies"] + project["optional-dependencies"]["science"]
    declared = {re.match(r"[\w-]+", each)[0] for each in required}
    distributions = packages_distributions()
    used = {
        distributions[name][0].lower().replace("_", "-")
        for name in outside_imports("quakewake") - {"quakewake_core", "quakewake_training_sets"}
    }
    assert used - declared == set()
