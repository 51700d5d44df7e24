"""Builds what is never committed: the C kernels, and the page with its WebAssembly.

For `make wheels`, WHEEL_PLATFORM names another system and BUILT_SITE a page that is built already.
"""

from __future__ import annotations

import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

_DATA = ["py.typed", "*.json", "*.model", "*.vectors", "*.md", "templates/*", "reference/*"]
_NATIVE = runpy.run_path("wasm_core/build_native.py")
_PLATFORM = os.environ.get("WHEEL_PLATFORM")
_WITH_ZIG = bool(_PLATFORM) or not _NATIVE["has_compiler"]()


class BuildWithPage(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        root = Path("backend" if self.editable_mode else self.build_lib).absolute()
        site = root / "quakewake" / "site"
        if built := os.environ.get("BUILT_SITE"):
            shutil.copytree(built, site, dirs_exist_ok=True)
        else:
            subprocess.run([sys.executable, "web/build_site.py", site], check=True)
        if _WITH_ZIG:
            root = Path("wasm_core" if self.editable_mode else self.build_lib)
            _NATIVE["build_with_zig"](root / "quakewake_core", _PLATFORM)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        here = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        return "py3", "none", _PLATFORM or here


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
    cffi_modules=[] if _WITH_ZIG else ["wasm_core/build_native.py:ffibuilder"],
    cmdclass={
        "build_py": BuildWithPage,
        **({"bdist_wheel": WheelForAnyPython} if _WITH_ZIG else {}),
    },
)
