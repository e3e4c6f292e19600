import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { parse, type ParseError, printParseErrorCode } from "jsonc-parser";
import { anObjectOf, type Check } from "../core/base/check.ts";
import type { Json } from "../core/base/json.ts";
import { decodeAll } from "./input/text.ts";
import { UserError } from "./user_error.ts";

const FILE = "wide.jsonc";
const SECTIONS = ["$schema", "map", "pattern", "levels", "check", "lint", "serve"];

function nearestFile(folder: string): string | undefined {
  if (existsSync(join(folder, FILE))) return join(folder, FILE);
  return dirname(folder) === folder ? undefined : nearestFile(dirname(folder));
}

/** Reads JSON that may have comments and trailing commas, however it was saved. */
export function readJsonc(path: string): Json {
  const text = decodeAll(readFileSync(path));
  const errors: ParseError[] = [];
  const value = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  if (!errors.length) return value;
  const line = text.slice(0, errors[0].offset).split("\n").length;
  const fault = printParseErrorCode(errors[0].error).replace(/\B(?=[A-Z])/g, " ").toLowerCase();
  throw new UserError(`${path}:${line} is not valid JSON: ${fault}`);
}

/** One setting of the nearest `wide.jsonc`, from the working folder up. */
export function configValue<Value>(name: string, check: Check): Value | undefined {
  const path = nearestFile(process.cwd());
  if (!path) return;
  const config = readJsonc(path) as Record<string, Value>;
  try {
    anObjectOf({ ...Object.fromEntries(SECTIONS.map((section) => [section, () => {}])), [name]: check })(config, FILE);
  } catch (error) {
    throw new UserError((error as Error).message.replace(`wide: ${FILE}.`, `${path}: `).replace("wide: ", ""));
  }
  return config[name];
}

/** A setting that is an object, and empty if it is not there. */
export function configSection<Section>(name: string, check: Check): Partial<Section> {
  return configValue<Partial<Section>>(name, check) ?? {};
}
