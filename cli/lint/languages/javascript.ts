import type { SgNode } from "@ast-grep/napi";
import type { ErrorBranch, Language, Logger, Statement } from "./language.ts";
import { list } from "./statements.ts";

const FUNCTIONS = [
  "function_declaration",
  "function_expression",
  "generator_function",
  "generator_function_declaration",
  "arrow_function",
  "method_definition",
];
const WIDE = String.raw`@[\w-]+/wide`;

const importOf = (packages: string): string =>
  String.raw`(?:\bfrom|\brequire\(|\bimport\()\s*["'](?:npm:|jsr:)?(?:${packages})["'/@]`;

function library(name: string, packages: string, write: Logger["write"], more?: Partial<Logger>): Logger {
  const [imported, dependency] = [importOf(packages), String.raw`"(?:${packages})"\s*:`].map((each) => RegExp(each));
  return { name, imported, dependency, receiver: "logger", takesFields: true, write, ...more };
}

function object({ error, fields }: Pick<Statement, "error" | "fields">, errorKey = "error"): string | undefined {
  const members = [...error ? [[errorKey, error]] : [], ...fields]
    .map(([name, value]) => name === value ? name : `${name}: ${value}`);
  return members.length ? `{ ${members.join(", ")} }` : undefined;
}

const fieldsFirst = (line: Statement): string =>
  `${line.receiver}.${line.level}(${list(object(line, "err"), line.message)})`;
const fieldsLast = (line: Statement): string => `${line.receiver}.${line.level}(${list(line.message, object(line))})`;
const errorFirst = (line: Statement): string =>
  line.error && line.level === "error"
    ? `${line.receiver}.error(${list(line.error, object({ fields: line.fields }))})`
    : fieldsLast(line);
const plain = ({ receiver, level, message, error, fields }: Statement): string =>
  `${receiver}.${level}(${list(message, object({ fields }), error)})`;

function firstParameter(fn: SgNode): string | undefined {
  const parameter = fn.field("parameter") ?? fn.field("parameters")?.namedChildren()[0];
  return (parameter?.field("pattern") ?? parameter)?.text();
}

/** `promise.catch((error) => …)` */
function rejection(node: SgNode): ErrorBranch | undefined {
  const callee = node.field("function");
  if (callee?.field("property")?.text() !== "catch") return;
  const [fn] = node.field("arguments")!.namedChildren();
  if (!fn || !FUNCTIONS.includes(fn.kind() as string)) return;
  const attempt = callee.field("object");
  return { node: fn, body: fn.field("body")!, error: firstParameter(fn), attempt };
}

/** `if (error)` at the top of a callback. */
function callbackError(node: SgNode): ErrorBranch | undefined {
  const error = /^\((err|error)\)$/.exec(node.field("condition")!.text())?.[1];
  const fn = error && node.parent()?.parent();
  if (!fn || !FUNCTIONS.includes(fn.kind() as string) || firstParameter(fn) !== error) return;
  const call = fn.parent()?.parent();
  if (call?.kind() !== "call_expression") return;
  const outlives =
    fn.text().split(RegExp(`\\b${error}\\b`)).length > node.text().split(RegExp(`\\b${error}\\b`)).length + 1;
  return {
    node,
    body: node.field("consequence")!,
    error,
    attempt: call.field("function"),
    outlives,
  };
}

export const javascript: Language = {
  name: "JavaScript and TypeScript",
  grammars: {
    ".js": "JavaScript",
    ".mjs": "JavaScript",
    ".cjs": "JavaScript",
    ".jsx": "JavaScript",
    ".ts": "TypeScript",
    ".mts": "TypeScript",
    ".cts": "TypeScript",
    ".tsx": "Tsx",
  },
  standIns: [[/(?<=^export )type(?= \*)/gm, ""], [
    /(?<=[[,] ?)(number|string|boolean|symbol|object|any)(?=\??:)/g,
    "_",
  ]],
  manifests: /^(package\.json|deno\.jsonc?)$/,
  testFiles: /(^|[._-])(test|spec)\.\w+$/,
  generatedFiles: /\.(d|min|bundle|gen|generated)\.\w+$|_pb\.\w+$/,
  kinds: {
    call: ["call_expression"],
    creation: ["new_expression"],
    member: ["member_expression"],
    subscript: ["subscript_expression"],
    variable: ["identifier", "shorthand_property_identifier"],
    string: ["string", "template_string"],
    hole: ["template_substitution"],
    binary: ["binary_expression"],
    collection: ["object", "array"],
    entry: ["pair"],
    wrapper: ["parenthesized_expression", "spread_element", "await_expression", "as_expression", "non_null_expression"],
    assignment: ["variable_declarator", "assignment_expression"],
    block: ["statement_block"],
    function: FUNCTIONS,
    loop: ["for_in_statement", "for_statement", "while_statement", "do_statement"],
    condition: ["if_statement", "switch_statement", "ternary_expression", "binary_expression"],
    throw: ["throw_statement"],
    errorBranch: ["catch_clause", "call_expression", "if_statement"],
    comment: ["comment"],
  },
  errorBranch(node) {
    if (node.kind() === "call_expression") return rejection(node);
    if (node.kind() === "if_statement") return callbackError(node);
    const [body, attempt] = [node.field("body")!, node.parent()!.field("body")];
    return { node, body, error: node.field("parameter")?.text(), attempt };
  },
  currentError: /\barguments\b/,
  errorName: "error",
  rethrow: /^(throw ERROR|return Promise\.reject\(ERROR\));?$/,
  handler:
    /\(\s*_?req(uest)?\b[^,()]*,\s*_?(res|response|reply)\b|@(Get|Post|Put|Patch|Delete|All)\(|\bfunction (GET|POST|PUT|PATCH|DELETE)\(|\bfetch\(req(uest)?\b[^,]*, env\b|\b(serve|defineEventHandler)\($/,
  wholeRequest:
    /^(\w+\.)?(req|request)(\.raw)?\??\.(body|rawBody|headers|rawHeaders|cookies|(json|text|formData|header|parseBody)\(\))$|^(ctx|event)\.headers$/,
  print: /^console\.(log|debug|dir|table|trace)$/,
  loggerReceiver: /^(console|consola|winston|pino)$/,
  loggers: [
    library("wide", WIDE, errorFirst, { receiver: "useLogger()" }),
    library("evlog", "evlog", errorFirst, { receiver: "log" }),
    library("pino", "pino|pino-http|nestjs-pino|fastify", fieldsFirst, {
      origin: /= pino\(/,
      addError: (error) => [`${object({ error, fields: [] }, "err")}, `, ""],
    }),
    library("winston", "winston", fieldsLast),
    library("bunyan", "bunyan", fieldsFirst),
    library("LogTape", "@logtape/logtape", fieldsLast),
    library("log4js", "log4js", plain, { takesFields: false }),
    library("consola", "consola", plain, { receiver: "consola", takesFields: false }),
    {
      name: "console",
      origin: /^console$/,
      receiver: "console",
      takesFields: false,
      write: plain,
      addError: (error) => ["", `, ${error}`],
    },
  ],
  wide: {
    error: /^(wide\.|\.)(createError|WideError)$/,
    explanation: 'why: "…", fix: "…"',
    open: /^(wide\.|\.)createLogger$/,
    emitting: (logger) => `Declare it with \`using ${logger} = …\`, or call ${logger}.emit() in a finally block.`,
    oneLine: /^(wide\.)?log$/,
    provides: (name, source) =>
      RegExp(String.raw`\b${name}\b[\w\s,]{0,500}(\}\s*=?\s*)?${importOf(WIDE)}`).test(source),
  },
};
