"""Compiles the kernels into `quakewake_core._native`. Run as a script, it builds in place."""

from __future__ import annotations

import os
import re
import tempfile
from pathlib import Path

from cffi import FFI

HERE = Path(__file__).resolve().parent
SOURCES = HERE / "src"
# Warnings are errors in the WebAssembly build and the tests, whose compilers are known, but not
# here, where a newer compiler would stop an installation.
# No fused multiply-add: WebAssembly has none, and both targets must round alike.
FLAGS = ["-std=gnu11", "-O3", "-ffp-contract=off", "-fno-math-errno", "-Wall"]

ffibuilder = FFI()
ffibuilder.cdef(re.sub(r"(?m)^#.*$", "", (SOURCES / "quakewake.h").read_text(encoding="utf-8")))
ffibuilder.set_source(
    "quakewake_core._native",
    '#include "quakewake.c"',
    include_dirs=[str(SOURCES)],
    depends=[os.path.relpath(path) for path in sorted(SOURCES.iterdir())],
    libraries=["m"],
    extra_compile_args=FLAGS,
)

if __name__ == "__main__":
    # Built beside its target and then renamed, so that a running process keeps a whole library.
    with tempfile.TemporaryDirectory(dir=HERE, prefix=".build") as folder:
        built = Path(ffibuilder.compile(tmpdir=folder))
        built.replace(HERE / "quakewake_core" / built.name)
