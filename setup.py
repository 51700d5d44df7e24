"""Builds what is never committed: the C kernels, and the page with its WebAssembly."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py

_DATA = ["py.typed", "*.json", "*.vectors", "*.md", "templates/*", "reference/*"]


class BuildWithPage(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        root = Path("backend" if self.editable_mode else self.build_lib).absolute()
        site = root / "quakewake" / "site"
        subprocess.run([sys.executable, "web/build_site.py", site], check=True)


setup(
    packages=[
        *find_packages("backend"),
        "quakewake.storage.migrations.versions",
        *find_packages("wasm_core"),
        "quakewake_training_sets",
    ],
    package_dir={
        "quakewake": "backend/quakewake",
        "quakewake_core": "wasm_core/quakewake_core",
        "quakewake_training_sets": "training_sets",
    },
    package_data={"": _DATA},
    cffi_modules=["wasm_core/build_native.py:ffibuilder"],
    cmdclass={"build_py": BuildWithPage},
)
