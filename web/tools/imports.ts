/** `node tools/imports.ts [SOURCES]` fails if files or folders import each other in a circle. */
import * as fs from "node:fs";
import { dirname, join } from "node:path";

process.chdir(process.argv[2] ?? "src");
// Any relative path in quotes counts, so types, lazy imports, workers and globs do too.
const imports = fs.globSync("**/*.{ts,tsx}").flatMap((from) =>
  [...fs.readFileSync(from, "utf8").matchAll(/"(\.\.?\/[^"]+)"/g)]
    .flatMap(([, path = ""]) => fs.globSync(`${join(dirname(from), path)}{,.ts,.tsx}`))
    .filter((to) => /\.(tsx?|css)$/.test(to))
    .map((to) => ({ from, to })),
);

function refuseCircles(partOf: (file: string) => string | undefined): void {
  const cleared = new Set<string | undefined>();
  const follow = (part: string | undefined, trail: typeof imports): void => {
    const start = trail.findIndex(({ from }) => partOf(from) === part);
    if (start >= 0) {
      const steps = trail.slice(start).map(({ from, to }) => `\n  ${from} imports ${to}`);
      console.error(`Imports must run one way, but these lead back to ${part}:${steps.join("")}`);
      process.exit(1);
    }
    if (cleared.has(part)) return;
    for (const step of imports) {
      const next = partOf(step.to);
      if (partOf(step.from) === part && next !== part) follow(next, [...trail, step]);
    }
    cleared.add(part);
  };
  for (const { from } of imports) follow(partOf(from), []);
}

refuseCircles((file) => file);
refuseCircles(dirname);
refuseCircles((file) => file.split(/[\\/]/)[0]);
