import { writeFileSync } from "node:fs";
import { generatedFiles } from "../schema/generate.ts";

for (const [name, text] of Object.entries(generatedFiles)) {
  writeFileSync(new URL(`../schema/${name}`, import.meta.url), text);
}
