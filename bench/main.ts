// `npm run bench -- [section…] [--smoke]`. Prints Markdown; docs/performance.md says how to read it.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import process from "node:process";
import { install } from "../scripts/install.mjs";
import type { Section } from "./section.ts";

install("bench");

const folder = new URL("sections/", import.meta.url);
const known = readdirSync(folder).map((file) => file.replace(/\.ts$/, "")).sort();
const chosen = process.argv.slice(2).filter((word) => word !== "--smoke");
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Use any of: ${known.join(", ")}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen.length ? chosen : known) {
  const section: Section = (await import(new URL(`${name}.ts`, folder).href)).default;
  console.log(`\n## ${name}\n`);
  await section({ isSmoke: process.argv.includes("--smoke") });
}
