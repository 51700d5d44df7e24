"""What import-linter, which holds the other rules in pyproject.toml, cannot express."""

import re
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions

import grimp

from tests.requirements import ROOT


def outside_imports(package):
    graph = grimp.build_graph(package, include_external_packages=True, cache_dir=None)
    return {name for name in graph.modules if "." not in name} - {package, *sys.stdlib_module_names}


def test_the_core_needs_only_the_standard_library():
    assert outside_imports("quakewake_core") <= {"quakewake_training_sets", "numpy"}
    # One module borrows NumPy's transform where there is one. The page's tests run it without.
    graph = grimp.build_graph("quakewake_core", include_external_packages=True, cache_dir=None)
    assert graph.find_modules_that_directly_import("numpy") == {"quakewake_core.analysis.spectrum"}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("quakewake", "quakewake_core", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    # The compiled `_native` is no module to grimp, which counts it as its package.
    imports["quakewake_core.kernels"].discard("quakewake_core")
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_every_library_that_the_backend_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    required = project["dependencies"] + extras["science"] + extras["training"]
    declared = {re.match(r"[\w-]+", each)[0] for each in required}
    distributions = packages_distributions()
    used = {
        distributions.get(name, [name])[0].lower().replace("_", "-")
        for name in outside_imports("quakewake") - {"quakewake_core", "quakewake_training_sets"}
    }
    assert used - declared == set()
