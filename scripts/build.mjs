// @ts-check
// Builds what npm gets: ESM with types, in dist/.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./install.mjs";

const dist = join(ROOT, "dist");
rmSync(dist, { recursive: true, force: true });
execSync("npx --no-install tsc --project tsconfig.build.json", { cwd: ROOT, stdio: ["ignore", 2, 2] });

for (const name of readdirSync(dist, { recursive: true, encoding: "utf8" })) {
  if (!name.endsWith(".d.ts")) continue;
  // tsc rewrites the imports of the JavaScript alone, and a user's project need not have `using` switched on.
  const types = readFileSync(join(dist, name), "utf8").replace(/(from |import\()"(\.[^"]+)\.ts"/g, '$1"$2.js"');
  const reference = /Disposable|Symbol\.dispose/.test(types) ? '/// <reference lib="esnext.disposable" />\n' : "";
  writeFileSync(join(dist, name), reference + types);
}
