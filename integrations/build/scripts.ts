/** The code of one of the application's files. */
export interface Script {
  file: string;
  /** Its code, in which everything stands where it does in the file. */
  text: string;
  lang: "ts" | "tsx" | "jsx";
}

/** A comment, or a script element, whose attributes may hold a `>` inside quotes. */
const BLOCK = /<!--.*?-->|(<script(?:\s(?:"[^"]*"|'[^']*'|[^"'>])*)?>)(.*?)<\/script\s*>/gs;

/** Finds the code in a module. Nothing for a dependency, a part of a component, an asset or a file of another kind. */
export function scriptOf(code: string, id: string): Script | undefined {
  const [file, query] = id.split("?");
  if (/^\0|\/node_modules\//.test(file) || /(^|&)(raw|url|vue|svelte)(&|$)/.test(query ?? "")) return;
  if (/\.[cm]?ts$/.test(file)) return { file, text: code, lang: "ts" };
  if (/\.tsx$/.test(file)) return { file, text: code, lang: "tsx" };
  if (/\.([cm]?js|jsx)$/.test(file)) return { file, text: code, lang: "jsx" };
  if (!/\.(vue|svelte)$/.test(file)) return;

  let text = "";
  for (const { 1: tag, 2: body, index } of code.matchAll(BLOCK)) {
    if (tag) text = `${text}\n;`.padEnd(index + tag.length) + body;
  }
  return { file, text, lang: /<script[^>]*\slang=["'][jt]sx/.test(code) ? "tsx" : "ts" };
}
