/** Runs `quakewake_core.phone` in Pyodide, one call at a time. */
import type { PyodideAPI, loadPyodide } from "pyodide";
import type { PyProxy } from "pyodide/ffi";
import { pack, type Packed, type Reply, type Request } from "./protocol";
import { isWebKit, refuseWasmGc, wasmFailure, watchDownloads } from "./pyodide-guards";

/** Set by the build: the folders of Pyodide and of the core, and Pyodide's own description. */
declare const RUNTIME: { pyodide: string; core: string; lockFile: string };

type Call = (name: string, json: string, buffers: Uint8Array[]) => PyProxy;

const reply = (message: Reply) => postMessage(message);

async function fetchBytes(url: string): Promise<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: HTTP ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** The bundle is a line of JSON that lists paths and sizes, then the files one after another. */
function install(pyodide: PyodideAPI, bundle: Uint8Array): void {
  let at = bundle.indexOf(10) + 1;
  const files = JSON.parse(new TextDecoder().decode(bundle.subarray(0, at))) as [string, number][];
  for (const [path, size] of files) {
    pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    pyodide.FS.writeFile(path, bundle.subarray(at, (at += size)));
  }
}

async function startPython(siteUrl: string): Promise<Call> {
  const indexURL = new URL(RUNTIME.pyodide, siteUrl).href;
  const coreUrl = new URL(RUNTIME.core, siteUrl).href;
  if (isWebKit) refuseWasmGc();
  const counted = watchDownloads((downloading) => reply({ type: "starting", downloading }));
  const load = async () => {
    const loader: { loadPyodide: typeof loadPyodide } = await counted(
      import(/* @vite-ignore */ `${indexURL}pyodide.js`),
    );
    return loader.loadPyodide({
      indexURL,
      packageBaseUrl: indexURL,
      stdLibURL: `${coreUrl}stdlib.bin`,
      lockFileContents: RUNTIME.lockFile,
      createPyodideModule: (await factory).default,
    });
  };
  const factory = counted(import(/* @vite-ignore */ `${indexURL}pyodide.asm.js`));
  const [pyodide, bundle] = await Promise.all([
    Promise.race([wasmFailure(), load()]),
    fetchBytes(`${coreUrl}core.bin`),
    factory,
  ]);
  install(pyodide, bundle);
  return pyodide.pyimport("quakewake_core.phone.bridge").call as Call;
}

let python: Promise<Call>;

async function answer(request: Request): Promise<Packed> {
  if (request.type === "start") python = startPython(request.siteUrl);
  const call = await python;
  if (request.type === "start") return pack({});
  const result = call(request.name, request.values.json, request.values.buffers);
  const [json, ...buffers] = result.toJs() as [string, ...Uint8Array[]];
  result.destroy();
  return { json, buffers };
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  answer(data).then(
    (packed) => reply({ type: "answer", answer: packed }),
    (error: unknown) => reply({ type: "broken", message: String(error) }),
  );
});

// Pyodide leaves a failed download of its standard library unhandled.
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  reply({ type: "broken", message: String(event.reason) });
});
