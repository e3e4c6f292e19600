import type { SgNode } from "@ast-grep/napi";
import type { Language, Logger, Statement } from "./language.ts";
import { capitalize, list, withPlaceholders } from "./statements.ts";

function library(name: string, path: string, receiver: string, write: Logger["write"]): Logger {
  const imported = RegExp(String.raw`^(import)?\s+(\w+ )?"${path}"`, "m");
  return { name, imported, dependency: RegExp(String.raw`\s${path} v\S+$`, "m"), receiver, takesFields: true, write };
}

const start = ({ receiver, level }: Statement): string => `${receiver}.${capitalize(level)}`;
const pairs = ({ fields }: Statement): string[] => fields.map(([name, value]) => `"${name}", ${value}`);
const chain = (line: Statement, errorMethod: string, fieldMethod: string): string =>
  (line.error ? `.${errorMethod}(${line.error})` : "") + pairs(line).map((pair) => `.${fieldMethod}(${pair})`).join("");
const keyed = (line: Statement): string =>
  `${start(line)}(${list(line.message, line.error && `"error", ${line.error}`, ...pairs(line))})`;

/** Whether the error is a named result, belongs to an outer function, or is read after the branch before anything replaces it. */
function outlives(branch: SgNode, error: string): boolean {
  const word = RegExp(`\\b${error}\\b`);
  if (word.test(branch.field("initializer")?.text().match(/^[^=]*:=/)?.[0] ?? "")) return false;
  for (let node = branch, parent; (parent = node.parent()); node = parent) {
    if (/^(func_literal|(function|method)_declaration)$/.test(parent.kind() as string)) {
      const isOwn = RegExp(`\\b${error}\\b[\\w, ]*:=|\\b${error} error\\b`).test(parent.text());
      return !isOwn || word.test(parent.field("result")?.text() ?? "");
    }
    if (parent.kind() !== "statement_list") continue;
    for (let next = node.next(); next; next = next.next()) {
      const use = next.text().split("\n").find((line) => word.test(line));
      if (!use) continue;
      if (!RegExp(`\\b${error}\\b[\\w, ]*:?=[^=]`).test(use)) return true;
      break;
    }
  }
  return false;
}

export const go: Language = {
  name: "Go",
  grammars: { ".go": "go" },
  parser: "@ast-grep/lang-go",
  manifests: /^go\.mod$/,
  testFiles: /_test\.go$/,
  generatedFiles: /\.pb(\.gw)?\.go$|_gen\.go$/,
  kinds: {
    call: ["call_expression"],
    creation: ["composite_literal"],
    member: ["selector_expression"],
    subscript: ["index_expression"],
    variable: ["identifier"],
    string: ["interpreted_string_literal", "raw_string_literal"],
    hole: [],
    binary: ["binary_expression"],
    collection: ["literal_value"],
    entry: ["keyed_element"],
    wrapper: ["parenthesized_expression", "variadic_argument", "literal_element"],
    assignment: ["short_var_declaration", "assignment_statement", "var_spec"],
    block: ["block", "statement_list"],
    function: ["function_declaration", "method_declaration", "func_literal"],
    loop: ["for_statement"],
    condition: ["if_statement", "expression_switch_statement", "type_switch_statement", "select_statement"],
    throw: [],
    errorBranch: ["if_statement"],
    comment: ["comment"],
  },
  errorBranch(node) {
    const error = /^(err\d?|\w+Err) != nil$/.exec(node.field("condition")!.text())?.[1];
    if (!error) return;
    const before = node.field("initializer") ?? node.prev();
    const attempt = before?.field("left")?.text().includes(error) ? before.field("right") : undefined;
    return {
      node,
      body: node.field("consequence")!,
      error,
      attempt,
      // Few branches get as far as needing this, and it reads the rest of the function.
      get outlives() {
        return outlives(node, error);
      },
    };
  },
  errorName: "err",
  rethrow: /^return (.*, )?ERROR$/,
  handler:
    /\bhttp\.ResponseWriter, \w+ \*http\.Request\b|\*gin\.Context|\becho\.Context|\*fiber\.Ctx|\*fasthttp\.RequestCtx/,
  wholeRequest: /^(r|req|request|\w+\.Request(\(\))?)\.(Header|Body|Form|PostForm|Cookies\(\))$/,
  print: /^(fmt\.Print(f|ln)?|\.print(ln)?|spew\.Dump)$/,
  loggerReceiver: /^(slog|[kg]log|logrus|zap|sugar|lg|wide)$/,
  hasPairedFields: true,
  loggers: [
    library(
      "wide",
      String.raw`[\w./-]+/wide`,
      "wide.From(ctx)",
      (line) =>
        line.error && line.level === "error" ? `${start(line)}(${list(line.error, ...pairs(line))})` : keyed(line),
    ),
    library("zap", String.raw`go\.uber\.org/zap`, "logger", (line) => {
      const fields = pairs(line).map((pair) => `zap.Any(${pair})`);
      return /sugar|\.S\(\)/i.test(line.receiver)
        ? keyed(line).replace(start(line), "$&w")
        : `${start(line)}(${list(line.message, line.error && `zap.Error(${line.error})`, ...fields)})`;
    }),
    library(
      "zerolog",
      String.raw`github\.com/rs/zerolog(/log)?`,
      "log",
      (line) => `${start(line)}()${chain(line, "Err", "Interface")}.Msg(${line.message})`,
    ),
    library(
      "logrus",
      String.raw`github\.com/[sS]irupsen/logrus`,
      "logrus",
      (line) => `${line.receiver}${chain(line, "WithError", "WithField")}.${capitalize(line.level)}(${line.message})`,
    ),
    {
      ...library("slog", "log/slog", "slog", keyed),
      origin: /^slog$|\*slog\.Logger\b|= slog\.New\(/,
      addError: (error) => ["", `, "error", ${error}`],
    },
    {
      ...library("log", "log", "log", ({ receiver, level, message, error, fields }) => {
        const format = withPlaceholders(message, [...fields.map(([name]) => `${name}=%v`), ...error ? ["%v"] : []]);
        return `${receiver}.${level === "fatal" ? "Fatalf" : "Printf"}(${
          list(format, ...fields.map(([, value]) => value), error)
        })`;
      }),
      takesFields: false,
    },
  ],
  wide: {
    error: /^wide\.Error$/,
    explanation: 'Why: "…", Fix: "…"',
    open: /^wide\.Start$/,
    emitting: (logger) => `Add \`defer ${logger}.Emit()\` after it.`,
    oneLine: /^wide\.Log\(/,
  },
};
