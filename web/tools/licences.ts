/** The licences of everything by others that the page ships. */
import * as fs from "node:fs";
import { join } from "node:path";
import { filesIn } from "./files.ts";

const RULE = "=".repeat(79);

function notice(folder: string): string {
  const { name, version, license } = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
  const texts = fs
    .readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => fs.readFileSync(join(folder, file), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** `modules` are the paths of the source files that went into the bundles. */
export function writeLicences(site: string, modules: Iterable<string>): void {
  const packageOf = (path: string) => /^[^\0]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [];
  const notices = [...new Set([...modules].flatMap(packageOf))].sort().map(notice);
  // Pyodide's package holds no licence texts, neither its own nor those of what is built into it.
  const kept = filesIn("licences").map((name) => fs.readFileSync(join("licences", name), "utf8"));
  const parts = ["QuakeWake's page includes the following work by others.", ...kept, ...notices];
  fs.writeFileSync(join(site, "third-party-licences.txt"), parts.join(`\n\n${RULE}\n`) + "\n");
}
