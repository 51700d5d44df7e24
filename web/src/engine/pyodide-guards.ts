/** Pyodide has no hooks for these, so the worker's own globals are wrapped before it loads. */

const PROGRESS_MS = 1000;
// Pyodide's two wasm-gc helpers have under 300 bytes; the interpreter and the core are far larger.
const LARGEST_HELPER_BYTES = 2048;
const GC_OPCODE_PREFIX = 0xfb;

/** Every browser on an iPhone or iPad, whatever it calls itself. Blink always gives 537.36. */
export const isWebKit = /AppleWebKit\/(?!537\.36)/.test(navigator.userAgent);

/** Pyodide's wasm-gc helpers have crashed iOS. Refused, they give way to JavaScript ones. */
export function refuseWasmGc(): void {
  const check = (source: BufferSource) => {
    const bytes = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source);
    if (bytes.length <= LARGEST_HELPER_BYTES && bytes.includes(GC_OPCODE_PREFIX)) {
      throw new WebAssembly.CompileError("wasm-gc is kept off on WebKit");
    }
    return source;
  };
  const { compile, Module } = WebAssembly;
  WebAssembly.compile = async (source) => compile(check(source as BufferSource));
  WebAssembly.Module = new Proxy(Module, { construct: (_, [source]) => new Module(check(source)) });
}

/**
 * Reports each start and end of a download, and every second in which bytes arrive. Returns what
 * counts an import among the downloads.
 */
export function watchDownloads(report: (downloading: boolean) => void) {
  let open = 0;
  let reportedMs = 0;
  function count<T>(download: Promise<T>): Promise<T> {
    report(++open > 0);
    const end = () => report(--open > 0);
    download.then(end, end);
    return download;
  }
  // A copy is read, because browsers keep compiled code only for the response that they made.
  async function readCopy(response: Response): Promise<void> {
    const reader = response.clone().body?.getReader();
    while (reader && !(await reader.read()).done) {
      if (performance.now() - reportedMs < PROGRESS_MS) continue;
      reportedMs = performance.now();
      report(true);
    }
  }
  const plainFetch = fetch;
  globalThis.fetch = (...request) => {
    const response = plainFetch(...request);
    void count(response.then(readCopy));
    return response;
  };
  return count;
}

/** Pyodide waits for ever when its WebAssembly fails to arrive; this rejects instead. */
export function wasmFailure(): Promise<never> {
  return new Promise((_, reject) => {
    const instantiate = WebAssembly.instantiateStreaming;
    WebAssembly.instantiateStreaming = (source, imports) => {
      const instantiating = instantiateAnyType(instantiate, source, imports);
      instantiating.catch(reject);
      return instantiating;
    };
  });
}

/** Streaming needs the type `application/wasm`, which not every static host knows. */
async function instantiateAnyType(
  instantiate: typeof WebAssembly.instantiateStreaming,
  source: Response | PromiseLike<Response>,
  imports?: WebAssembly.Imports,
): Promise<WebAssembly.WebAssemblyInstantiatedSource> {
  const response = await source;
  return !response.ok || response.headers.get("Content-Type") === "application/wasm"
    ? instantiate(response, imports)
    : WebAssembly.instantiate(await response.arrayBuffer(), imports);
}
