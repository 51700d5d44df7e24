"""Runs inside Pyodide at build time, so that the bytecode is that of the phone's own Python.

Compiling the standard library at every start is most of what makes stock Pyodide slow, and
the parts that the core never imports are most of what makes it large.
"""

from __future__ import annotations

import ast
import importlib
import importlib.machinery
import importlib.util
import json
import marshal
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

# Imported by name at run time, where no reading of the source finds them.
_BY_NAME = ("encodings", "_strptime")
# The standard library names these inside functions that the core has no use for.
_NEVER_LAZILY = {
    *("argparse", "asyncio", "concurrent", "difflib", "doctest", "email", "getopt", "http"),
    *("logging", "multiprocessing", "pdb", "pickle", "platform", "pprint", "pydoc", "socket"),
    *("ssl", "subprocess", "sysconfig", "tarfile", "tempfile", "unittest", "urllib", "xml"),
    *("importlib.metadata", "importlib.readers", "py_compile", "rlcompleter", "tracemalloc"),
    *("_pydatetime", "_pydecimal", "_pyio", "_pyrepl", "_aix_support", "_osx_support"),
}
# A first arming needs none of these. As source they compress to a third, and compile when used.
_AS_SOURCE = tuple(
    f"quakewake_core/{part}"
    for part in ("recordings/", "analysis/", "sets/", "phone/teaching", "phone/replay", "synthetic")
)
_UNCHECKED_HASH = (1).to_bytes(4, "little") + bytes(8)  # PEP 552


def _bytecode(source: bytes, path: str) -> bytes:
    # Pyodide's C code reads the docstrings of its own Python half.
    level = 0 if path.startswith("_pyodide/") else 2
    # Tracebacks need only the lines, and the columns hardly compress.
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if hasattr(node, "lineno"):
            vars(node).update(end_lineno=node.lineno, col_offset=0, end_col_offset=0)
    code = compile(tree, path, "exec", dont_inherit=True, optimize=level)
    return importlib.util.MAGIC_NUMBER + _UNCHECKED_HASH + marshal.dumps(code)


def _without_prose(source: bytes) -> str:
    tree = ast.parse(source)
    if ast.get_docstring(tree):  # nothing else may stand before `from __future__`
        del tree.body[0]
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = 0
    return ast.unparse(tree)


def _imports(source: bytes, package: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            name = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield name
            yield from (f"{name}.{alias.name}" for alias in node.names)


def _module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _package_name(path: str) -> str:
    return path.rpartition("/")[0].replace("/", ".")


def _needed(stdlib: zipfile.ZipFile, core: dict[str, bytes]) -> set[str]:
    """Paths of what Pyodide and the core import, and of what that may import later."""
    paths = {_module_name(path): path for path in stdlib.namelist() if path.endswith(".py")}
    for path, source in core.items():
        for name in _imports(source, _package_name(path)) if path.endswith(".py") else ():
            if name in paths:
                importlib.import_module(name)
    waiting = [name for name in paths if name in sys.modules or name.split(".")[0] in _BY_NAME]
    found = set(waiting)
    while waiting:
        path = paths[waiting.pop()]
        for name in _imports(stdlib.read(path), _package_name(path)):
            for part in (name, name.rpartition(".")[0]):
                unwanted = f"{part}.".startswith(tuple(f"{one}." for one in _NEVER_LAZILY))
                if part in paths and part not in found and not unwanted:
                    found.add(part)
                    waiting.append(part)
    return {paths[name] for name in found if not _is_frozen(name)}


def _is_frozen(name: str) -> bool:
    return importlib.machinery.FrozenImporter.find_spec(name) is not None


def _write_stdlib(out: Path, core: dict[str, bytes]) -> None:
    """Stored, not deflated: it imports sooner, and Brotli does better on the way.

    What the alarm does not import to start stays as source, which compresses to a third.
    """
    importlib.import_module("quakewake_core.phone.listener")
    at_start = set(sys.modules)
    stock = next(entry for entry in sys.path if entry.endswith(".zip"))
    with zipfile.ZipFile(stock) as stdlib, zipfile.ZipFile(out, "w") as trimmed:
        for path in sorted(_needed(stdlib, core)):
            source = stdlib.read(path)
            if _module_name(path) in at_start:
                trimmed.writestr(zipfile.ZipInfo(path + "c"), _bytecode(source, path))
            else:
                trimmed.writestr(zipfile.ZipInfo(path), _without_prose(source))


def _write_core(out: Path, core: dict[str, bytes]) -> None:
    """The bundle that `install` in `src/engine/python-worker.ts` reads."""
    home = next(entry for entry in sys.path if entry.endswith("site-packages"))
    files = {}
    for path, data in core.items():
        if not path.endswith(".py"):
            files[f"{home}/{path}"] = data
        elif path.startswith(_AS_SOURCE):
            files[f"{home}/{path}"] = _without_prose(data).encode()
        else:
            files[f"{home}/{path}c"] = _bytecode(data, path)
    index = json.dumps([[path, len(data)] for path, data in files.items()])
    out.write_bytes(b"".join([index.encode(), b"\n", *files.values()]))


def pack(staged: Path, out: Path) -> None:
    files = sorted(file for file in staged.rglob("*") if file.is_file())
    core = {str(file.relative_to(staged)): file.read_bytes() for file in files}
    sys.path.append(str(staged))
    _write_stdlib(out / "stdlib.bin", core)
    _write_core(out / "core.bin", core)


if __name__ == "__main__":
    pack(Path("/staged"), Path("/out"))
