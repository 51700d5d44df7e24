"""Compiles the kernels into `quakewake_core._native`. Run as a script, it builds in place.

With the system's C compiler that is an extension module. Without one, or for another system, zig
builds a plain library for cffi to open, which needs neither Python's headers nor its version.
"""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from cffi import FFI

HERE = Path(__file__).resolve().parent
SOURCES = HERE / "src"
# Warnings are errors in the WebAssembly build and the tests, whose compilers are known, but not
# here, where a newer compiler would stop an installation.
# No fused multiply-add: WebAssembly has none, and both targets must round alike.
FLAGS = ["-std=gnu11", "-O3", "-ffp-contract=off", "-fno-math-errno", "-Wall"]
# A release's wheels, and zig's name for each one's system.
PLATFORMS = {
    "manylinux_2_17_x86_64": "x86_64-linux-gnu.2.17",
    "manylinux_2_17_aarch64": "aarch64-linux-gnu.2.17",
    "macosx_13_0_arm64": "aarch64-macos.13.0",
    "macosx_13_0_x86_64": "x86_64-macos.13.0",
    "win_amd64": "x86_64-windows-gnu",
}
_OPEN = "\nimport os\nlib = ffi.dlopen(os.path.join(os.path.dirname(__file__), {!r}))\n"


def _declared() -> FFI:
    ffi = FFI()
    ffi.cdef(re.sub(r"(?m)^#.*$", "", (SOURCES / "quakewake.h").read_text(encoding="utf-8")))
    return ffi


ffibuilder = _declared()
ffibuilder.set_source(
    "quakewake_core._native",
    '#include "quakewake.c"',
    include_dirs=[str(SOURCES)],
    depends=[os.path.relpath(path) for path in sorted(SOURCES.iterdir())],
    libraries=["m"],
    extra_compile_args=FLAGS,
)


def has_compiler() -> bool:
    """Microsoft's does not count: it lacks the vector types that the kernels are written in."""
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    if sys.platform == "win32" or not compiler:
        return False
    command = [*shlex.split(compiler), "-I", sysconfig.get_path("include"), "-E", "-x", "c", "-"]
    try:
        trial = subprocess.run(command, input=b"#include <Python.h>\n", capture_output=True)
    except OSError:
        return False
    return trial.returncode == 0


def build_with_zig(package: Path, platform: str | None = None) -> None:
    """Into the folder of `quakewake_core`; for this system, or for one of `PLATFORMS`."""
    for_windows = (platform or sys.platform).startswith("win")
    library = "_native_kernels.dll" if for_windows else "_native_kernels.so"
    target = ["-target", PLATFORMS[platform]] if platform else ["-mcpu=baseline"]
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, library)
        zig = [sys.executable, "-m", "ziglang", "cc", *target, *FLAGS, "-shared", "-s"]
        subprocess.run([*zig, str(SOURCES / "quakewake.c"), "-o", str(built)], check=True)
        for earlier in package.glob("_native*"):
            earlier.unlink()
        (package / library).write_bytes(built.read_bytes())
    ffi = _declared()
    ffi.set_source("quakewake_core._native", None)
    ffi.emit_python_code(str(package / "_native.py"))
    with (package / "_native.py").open("a", encoding="utf-8") as module:
        module.write(_OPEN.format(library))


if __name__ == "__main__" and not has_compiler():
    build_with_zig(HERE / "quakewake_core")
elif __name__ == "__main__":
    # Built beside its target and then renamed, so that a running process keeps a whole library.
    with tempfile.TemporaryDirectory(dir=HERE, prefix=".build") as folder:
        built = Path(ffibuilder.compile(tmpdir=folder))
        built.replace(HERE / "quakewake_core" / built.name)
