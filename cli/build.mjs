// @ts-check
// Bundles the command with the little of the core that it uses, so that its package needs no `@x/wide` beside it.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const folder = fileURLToPath(new URL(".", import.meta.url));
rmSync(`${folder}dist`, { recursive: true, force: true });
await build({
  absWorkingDir: folder,
  entryPoints: { wide: "main.ts", convert_worker: "store/convert_worker.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});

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
const licences = ["preact", "uplot"].map((name) =>
  `${name}\n\n${readFileSync(`${folder}node_modules/${name}/LICENSE`)}`
);
writeFileSync(`${folder}dist/page/LICENSES`, licences.join("\n"));

cpSync(`${folder}skills`, `${folder}dist/skills`, { recursive: true });
cpSync(`${folder}../docs/frameworks.md`, `${folder}dist/manual/frameworks.md`);
for (const port of ["go", "php", "dotnet"]) {
  cpSync(`${folder}../ports/${port}/README.md`, `${folder}dist/manual/${port}.md`);
}
