// @ts-check
// Bundles the command with the little of the core that it uses, so that its package needs no `@x/wide` beside it.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const folder = fileURLToPath(new URL(".", import.meta.url));
const { dependencies } = JSON.parse(readFileSync(`${folder}package.json`, "utf8"));

/** @type {(path: string, ...bundled: string[]) => void} */
function writeLicences(path, ...bundled) {
  const licences = bundled.map((name) => `${name}\n\n${readFileSync(`${folder}node_modules/${name}/LICENSE`)}`);
  writeFileSync(`${folder}${path}`, licences.join("\n"));
}

rmSync(`${folder}dist`, { recursive: true, force: true });
await build({
  absWorkingDir: folder,
  entryPoints: { wide: "main.ts", convert_worker: "store/convert_worker.ts", answerer: "serve/answerer.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // DuckDB's JavaScript is not among these: as over a hundred CommonJS files it would double the time to start.
  external: Object.keys(dependencies),
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
  logLevel: "warning",
});
writeLicences("dist/LICENSES", "@duckdb/node-api");

await build({
  absWorkingDir: folder,
  entryPoints: ["main.tsx", "main.css", "index.html", "icon.svg"].map((name) => `ui/page/${name}`),
  loader: { ".html": "copy", ".svg": "copy" },
  outdir: "dist/page",
  bundle: true,
  minify: true,
  format: "esm",
  logLevel: "warning",
});
writeLicences("dist/page/LICENSES", "preact", "uplot");

cpSync(`${folder}skills`, `${folder}dist/skills`, { recursive: true });
cpSync(`${folder}../docs/frameworks.md`, `${folder}dist/manual/frameworks.md`);
for (const port of ["go", "php", "dotnet"]) {
  cpSync(`${folder}../ports/${port}/README.md`, `${folder}dist/manual/${port}.md`);
}
