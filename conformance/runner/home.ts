/**
 * Where the runner stands: in wide's repository, or in its own package, which is laid out alike.
 *
 * @module
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { type Driver, ROOT } from "./port.ts";

/** Whether this is the bundle in the package, which has none of wide's own ports. */
export const IS_PACKAGED: boolean = !import.meta.url.endsWith(".ts");

/** What a user types before the flags. */
export const COMMAND: string = IS_PACKAGED ? "npx @x/wide-conformance" : "npm run conformance --";

export const SPEC: string = join(ROOT, "schema/SPEC.md");
export const PROTOCOL: string = join(ROOT, "conformance/PROTOCOL.md");
export const HTTP_CONTRACT: string = join(ROOT, "conformance/HTTP.md");
export const STARTER: string = join(ROOT, "conformance/starter/driver.mjs");

/** The TypeScript library on this Node, which fuzzing holds the others to. */
export const REFERENCE: Driver = IS_PACKAGED
  ? { name: "reference", command: [process.execPath, "conformance/bin/reference.js"] }
  : { name: "ts/node", command: [process.execPath, "--import", "tsx", "conformance/typescript/driver.ts"] };

let specLines: string[] | undefined;

/** A line that names a section of the specification, and says where it starts. */
export function citation(section: string): string {
  specLines ??= readFileSync(SPEC, "utf8").split("\n");
  const index = specLines.findIndex((line) => /^#+ ([\d.]+?)\.? /.exec(line)?.[1] === section);
  return index < 0 ? `section ${section}` : `section ${specLines[index].replace(/^#+ /, "")}: ${SPEC}:${index + 1}`;
}
