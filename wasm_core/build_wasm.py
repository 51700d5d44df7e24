"""Builds the kernels as a Pyodide side module: `python wasm_core/build_wasm.py OUT_DIR`.

OUT_DIR gets `libquakewake.so` and `_signatures.py`, the ctypes view of `quakewake.h`.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCES = Path(__file__).resolve().parent / "src"
_COMPILE = (
    "cc -target wasm32-emscripten -std=gnu11 -O3 -g0 -msimd128 -fPIC -fvisibility=default "
    "-ffreestanding -ffp-contract=off -fno-math-errno -Wall -Wextra -Wconversion -Werror -c"
)
_LINK = (
    "wasm-ld --experimental-pic -shared --unresolved-symbols=import-dynamic --export-dynamic "
    "-Bsymbolic --strip-debug"
)
_CTYPES = {"void": None, "int32_t": "c_int32", "double": "c_double"}


def _ctype(declaration: str) -> str | None:
    return "c_void_p" if "*" in declaration else _CTYPES[declaration.split()[0]]


def signatures() -> str:
    """Python source that names every constant and function of the header."""
    header = re.sub(r"(?s)/\*.*?\*/", "", (SOURCES / "quakewake.h").read_text(encoding="utf-8"))
    constants = {name: int(value) for name, value in re.findall(r"(QW_\w+) = (\d+)", header)}
    functions = {
        name: (_ctype(result), [_ctype(one) for one in arguments.split(",") if one != "void"])
        for result, name, arguments in re.findall(r"(\w+) (qw_\w+)\(([^)]*)\);", header)
    }
    return f"CONSTANTS = {constants!r}\nFUNCTIONS = {functions!r}\n"


def build(out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    zig = [sys.executable, "-m", "ziglang"]
    with tempfile.TemporaryDirectory() as folder:
        compiled = f"{folder}/quakewake.o"
        source, library = str(SOURCES / "quakewake.c"), str(out / "libquakewake.so")
        subprocess.run([*zig, *_COMPILE.split(), source, "-o", compiled], check=True)
        subprocess.run([*zig, *_LINK.split(), compiled, "-o", library], check=True)
    (out / "_signatures.py").write_text(signatures(), encoding="utf-8")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
