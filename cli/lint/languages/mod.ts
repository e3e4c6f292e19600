import { extname } from "node:path";
import { csharp } from "./csharp.ts";
import { go } from "./go.ts";
import { java } from "./java.ts";
import { javascript } from "./javascript.ts";
import type { Language } from "./language.ts";
import { php } from "./php.ts";
import { python } from "./python.ts";

export const LANGUAGES: Language[] = [javascript, go, php, csharp, python, java];

export function languageOf(path: string): Language | undefined {
  return LANGUAGES.find(({ grammars }) => Object.hasOwn(grammars, extname(path)));
}
