/** `node tools/build.ts STAGED_PYTHON SITE [--quick | --live SERVER_URL]`, as `build_site.py` runs it. */
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { build, createServer, type InlineConfig, type Plugin } from "vite";
import { compressSite } from "./compress.ts";
import { digest, filesIn, pruneCache } from "./files.ts";
import { writeLicences } from "./licences.ts";
import { writeRuntime } from "./runtime.ts";

const [staged = "", site = "", flag, serverUrl] = process.argv.slice(2);
// The oldest browsers that run Pyodide in a module worker.
const TARGET = ["safari16.4", "chrome112", "firefox114"];
// The alarm does not need these, so a first visit does not fetch them.
const MAP_SOURCES = /node_modules\/(leaflet|world-atlas)\/|\/towns\.json$/;
const ON_USE = /^locales\/|^third-party|^icon-512/i;
const HASHED = /^(assets|core-\w+|pyodide-[\d.]+)\//;

/** Paths of the sources in the bundles, and the built files that only the map needs. */
const shipped = new Set<string>();
const mapFiles = new Set<string>();
const takeStock: Plugin = {
  name: "take-stock",
  generateBundle(_, bundle) {
    for (const file of Object.values(bundle)) {
      const sources = file.type === "chunk" ? file.moduleIds : file.originalFileNames;
      for (const source of sources) shipped.add(resolve(source));
      if (!sources.some((source) => MAP_SOURCES.test(source))) continue;
      const styles = (file.type === "chunk" && file.viteMetadata?.importedCss) || [];
      for (const name of [file.fileName, ...styles]) mapFiles.add(name);
    }
  },
};

const shared = {
  configFile: false,
  logLevel: "warn",
  base: "./",
  plugins: [takeStock],
} satisfies InlineConfig;
const output = { outDir: site, emptyOutDir: false, target: TARGET, reportCompressedSize: false };

async function buildPage(runtime: object): Promise<void> {
  const byLanguage = (id: string) => /\/locales\/(?!en)(\w+)\//.exec(id)?.[1] ?? null;
  await build({
    ...shared,
    publicDir: "static",
    define: { RUNTIME: JSON.stringify(runtime) },
    worker: { format: "es" },
    build: {
      ...output,
      assetsInlineLimit: 0,
      rolldownOptions: {
        output: {
          codeSplitting: {
            groups: [
              { name: "start", tags: ["$initial"] },
              { name: byLanguage, debugName: "languages" },
            ],
          },
        },
      },
    },
  });
  for (const code of fs.readdirSync("locales")) {
    fs.cpSync(`locales/${code}/push.json`, join(site, "locales", code, "push.json"));
  }
}

async function buildServiceWorker(): Promise<void> {
  const precache = filesIn(site)
    .filter((url) => !ON_USE.test(url) && !mapFiles.has(url))
    .map((url) => ({
      url,
      revision: HASHED.test(url) ? null : digest(fs.readFileSync(join(site, url))),
    }));
  await build({
    ...shared,
    publicDir: false,
    define: { PRECACHE: JSON.stringify(precache) },
    build: {
      ...output,
      rolldownOptions: {
        input: "src/service-worker.ts",
        output: { format: "iife", entryFileNames: "sw.js" },
      },
    },
  });
}

/** Serves the sources as they are edited, with no service worker to keep old ones. */
async function serveLive(runtime: object): Promise<void> {
  fs.cpSync("static", site, { recursive: true });
  const vite = await createServer({
    configFile: false,
    publicDir: site,
    oxc: { jsx: { importSource: "preact" } },
    define: { RUNTIME: JSON.stringify(runtime) },
    server: {
      proxy: { "^/(api|socket.io)/": { target: serverUrl, ws: true } },
      fs: { allow: [".", "../backend/quakewake/geography"] },
    },
  });
  (await vite.listen()).printUrls();
}

const runtime = await writeRuntime(staged, site);
if (flag === "--live") await serveLive(runtime);
else {
  await buildPage(runtime);
  await buildServiceWorker();
  writeLicences(site, shipped);
  if (flag !== "--quick") await compressSite(site);
  pruneCache();
}
