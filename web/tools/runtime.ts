/** Pyodide, its trimmed standard library and the core, in folders named after their contents. */
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { loadPyodide, version } from "pyodide";
import { cached, digest, folderDigest } from "./files.ts";

const PYODIDE = "node_modules/pyodide";
// Not every static host knows that `.mjs` is JavaScript.
const PYODIDE_FILES = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"];

export async function writeRuntime(staged: string, site: string) {
  const packer = fs.readFileSync("tools/pack_python.py", "utf8");
  const packed = await cached(digest(version, packer, folderDigest(staged)), async (out) => {
    // The same bytecode at every build, and without the columns that only tracebacks use.
    const python = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1" } });
    python.mountNodeFS("/staged", staged);
    python.mountNodeFS("/out", resolve(out));
    python.runPython(packer);
  });
  const { info } = JSON.parse(fs.readFileSync(join(PYODIDE, "pyodide-lock.json"), "utf8"));
  const runtime = {
    pyodide: `pyodide-${version}/`,
    core: `core-${folderDigest(packed)}/`,
    lockFile: JSON.stringify({ info, packages: {} }),
  };
  fs.cpSync(packed, join(site, runtime.core), { recursive: true });
  for (const name of PYODIDE_FILES) {
    fs.cpSync(join(PYODIDE, name), join(site, runtime.pyodide, name.replace(".mjs", ".js")));
  }
  return runtime;
}
