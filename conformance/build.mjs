// @ts-check
// Lays the package out in dist/ as the repository is laid out, so that the runner and the pages find the same paths.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { install, ROOT } from "../scripts/install.mjs";

const dist = join(ROOT, "conformance/dist");
const { dependencies } = JSON.parse(readFileSync(join(ROOT, "conformance/package.json"), "utf8"));

install(".");
rmSync(dist, { recursive: true, force: true });
// The driver brings the TypeScript library along, which fuzzing holds a port to. tsx brings esbuild.
execFileSync(join(ROOT, "node_modules/.bin/esbuild"), [
  "main=conformance/main.ts",
  "reference=conformance/typescript/driver.ts",
  `--outdir=${dist}/conformance/bin`,
  ...["--bundle", "--format=esm", "--platform=node", "--target=node20", "--log-level=warning"],
  "--banner:js=#!/usr/bin/env node",
  ...Object.keys(dependencies).map((name) => `--external:${name}`),
], { cwd: ROOT, stdio: ["ignore", 2, 2] });

const copied = [
  ...["cases", "schema", "starter", "README.md", "PROTOCOL.md", "HTTP.md"].map((name) => `conformance/${name}`),
  ...["SPEC.md", ...["conventions", "error", "event", "problem"].map((name) => `${name}.schema.json`)]
    .map((name) => `schema/${name}`),
  "LICENSE",
];
for (const path of copied) cpSync(join(ROOT, path), join(dist, path), { recursive: true });
