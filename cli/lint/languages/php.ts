import type { SgNode } from "@ast-grep/napi";
import type { Language, Logger, Statement } from "./language.ts";
import { list } from "./statements.ts";

function context({ error, fields }: Pick<Statement, "error" | "fields">): string | undefined {
  const members = [...error ? [["exception", error]] : [], ...fields].map(([name, value]) => `'${name}' => ${value}`);
  return members.length ? `[${members.join(", ")}]` : undefined;
}

/** Single quotes keep a `$` in the message from being read as a variable. */
const quoted = (message: string): string => `'${JSON.parse(message).replace(/['\\]/g, "\\$&")}'`;

function psr3(line: Statement): string {
  const method = line.level === "warn" ? "warning" : line.level === "fatal" ? "critical" : line.level;
  const arrow = /^[\w\\]+$/.test(line.receiver) ? "::" : "->";
  return `${line.receiver}${arrow}${method}(${list(quoted(line.message), context(line))});`;
}

function isReadNext(statement: SgNode, variable: string | undefined): boolean {
  const next = statement.next();
  return !!variable && !!next && next.kind() !== "try_statement" && RegExp(`\\${variable}\\b`).test(next.text());
}

const PSR_3: Omit<Logger, "name"> = {
  receiver: "$this->logger",
  takesFields: true,
  write: psr3,
  addError: (error) => ["", `, ${context({ error, fields: [] })}`],
};

export const php: Language = {
  name: "PHP",
  grammars: { ".php": "php" },
  parser: "@ast-grep/lang-php",
  manifests: /^composer\.json$/,
  testFiles: /Test(Case)?\.php$/,
  generatedFiles: /^_ide_helper/,
  kinds: {
    call: [
      "function_call_expression",
      "member_call_expression",
      "nullsafe_member_call_expression",
      "scoped_call_expression",
    ],
    creation: ["object_creation_expression"],
    member: ["member_access_expression", "nullsafe_member_access_expression"],
    subscript: ["subscript_expression"],
    variable: ["variable_name"],
    string: ["string", "encapsed_string"],
    hole: ["variable_name", "member_access_expression", "subscript_expression", "member_call_expression"],
    binary: ["binary_expression"],
    collection: ["array_creation_expression"],
    entry: ["argument", "array_element_initializer"],
    wrapper: ["parenthesized_expression", "variadic_unpacking"],
    assignment: ["assignment_expression"],
    block: ["compound_statement"],
    function: ["function_definition", "method_declaration", "anonymous_function", "arrow_function"],
    loop: ["foreach_statement", "for_statement", "while_statement", "do_statement"],
    condition: ["if_statement", "switch_statement", "conditional_expression", "match_expression", "binary_expression"],
    throw: ["throw_expression"],
    errorBranch: ["catch_clause"],
    comment: ["comment"],
  },
  errorBranch: (node) => ({
    node,
    body: node.field("body")!,
    error: node.field("name")?.text(),
    attempt: node.parent()!.field("body"),
    caught: node.field("type")?.text(),
    // A variable lives on after its catch.
    outlives: isReadNext(node.parent()!, node.field("name")?.text()),
  }),
  errorName: "$e",
  rethrow: /^throw ERROR;$/,
  handler: /#\[Route\(|public function \w+\([^)]*\b(Request|ServerRequestInterface) \$/,
  wholeRequest:
    /^(\$_(POST|REQUEST|COOKIE|SERVER)|getallheaders\(\)|(\$request|request\(\))->((request->|headers->|cookies->)?all|input|post|header|getContent|getHeaders|getParsedBody|getBody)\(\))$/,
  print: /^\.(var_dump|print_r|dump|dd)$/,
  logFunctions: { error_log: "error" },
  loggers: [
    {
      name: "wide",
      imported: /^use (function )?Wide\\|\bWide\\(createLogger|useLogger|withLogger|WideError)\b/m,
      dependency: /"[\w-]+\/wide"\s*:/,
      receiver: "useLogger()",
      takesFields: true,
      write: (line) =>
        line.error && line.level === "error"
          ? `${line.receiver}->error(${list(line.error, context({ fields: line.fields }))});`
          : psr3(line).replace("->warning(", "->warn("),
    },
    {
      ...PSR_3,
      name: "Laravel",
      imported: /^use Illuminate\\Support\\Facades\\Log;/m,
      dependency: /"laravel\/framework"\s*:/,
      origin: /^Log$/,
      receiver: "Log",
    },
    {
      ...PSR_3,
      name: "Monolog",
      imported: /^use Monolog\\/m,
      dependency: /"monolog\/monolog"\s*:/,
      origin: /= new Logger\(/,
    },
    {
      ...PSR_3,
      name: "PSR-3",
      imported: /^use Psr\\Log\\/m,
      dependency: /"psr\/log"\s*:/,
      origin: /\bLoggerInterface\b/,
    },
    {
      name: "error_log",
      receiver: "",
      takesFields: false,
      write: ({ message, error, fields }) => {
        const values = [
          ...fields.map(([name, value]) => `' ${name}=' . json_encode(${value})`),
          ...error ? [`': ' . ${error}`] : [],
        ];
        return `error_log(${[quoted(message), ...values].join(" . ")});`;
      },
    },
  ],
  wide: {
    error: /^\.(\\?Wide\\)?WideError$/,
    explanation: "why: '…', fix: '…'",
    open: /^(\.(\\?Wide\\)?|\$(this->)?wide\.)createLogger$/,
    emitting: (logger) => `Call ${logger}->emit() in a finally block, or use withLogger().`,
    oneLine: /\buseLog\(\)$/,
  },
};
