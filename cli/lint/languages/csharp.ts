import type { Language, Level, Logger, Statement } from "./language.ts";
import { capitalize, list, withPlaceholders } from "./statements.ts";

const METHODS: Record<Level, string> = {
  debug: "Debug",
  info: "Information",
  warn: "Warning",
  error: "Error",
  fatal: "Critical",
};

/** A call with a message template, whose holes name the values. */
function templated(method: string, { receiver, message, error, fields }: Statement): string {
  const template = withPlaceholders(message, fields.map(([name]) => `{${capitalize(name)}}`));
  return `${receiver}.${method}(${list(error, template, ...fields.map(([, value]) => value))});`;
}

function library(name: string, namespace: string, method: (level: Level) => string, more?: Partial<Logger>): Logger {
  return {
    name,
    imported: RegExp(String.raw`^\s*(global )?using (static )?${namespace}[.;]`, "m"),
    dependency: RegExp(`Include="${namespace}[."]`),
    receiver: "_logger",
    takesFields: true,
    write: (line) => templated(method(line.level), line),
    ...more,
  };
}

const errorFirst = (error: string): [string, string] => [`${error}, `, ""];

export const csharp: Language = {
  name: "C#",
  grammars: { ".cs": "csharp" },
  parser: "@ast-grep/lang-csharp",
  standIns: [
    [/(?<=[\s(])\[\]/g, "_"],
    [/(?<=\bis )\[[^\]\n]*\](?= (?!and\b|or\b)\w)/g, "var"],
    [/\?(?=\.[\w.]+ [-+]?= )/g, ""],
    [/\([^()\n]*\);(?<=\bclass .*:.*)/g, "{}"],
    [/(?<=\b(is|and|or|not|case) )\[[^\]\n]*\]/g, "_"],
    [/\bparams\b/g, ""],
  ],
  manifests: /\.csproj$/,
  testFiles: /Tests?\.cs$/,
  generatedFiles: /\.(g|g\.i|generated|designer)\.cs$/i,
  kinds: {
    call: ["invocation_expression"],
    creation: ["object_creation_expression"],
    member: ["member_access_expression", "conditional_access_expression"],
    subscript: ["element_access_expression"],
    variable: ["identifier"],
    string: ["string_literal", "verbatim_string_literal", "raw_string_literal", "interpolated_string_expression"],
    hole: ["interpolation"],
    binary: ["binary_expression"],
    collection: ["anonymous_object_creation_expression", "initializer_expression"],
    entry: ["argument", "assignment_expression"],
    wrapper: ["parenthesized_expression", "await_expression", "bracketed_argument_list"],
    assignment: ["variable_declarator", "assignment_expression"],
    block: ["block"],
    function: [
      "method_declaration",
      "constructor_declaration",
      "destructor_declaration",
      "accessor_declaration",
      "local_function_statement",
      "lambda_expression",
      "anonymous_method_expression",
    ],
    loop: ["foreach_statement", "for_statement", "while_statement", "do_statement"],
    condition: ["if_statement", "switch_statement", "conditional_expression"],
    throw: ["throw_statement", "throw_expression"],
    errorBranch: ["catch_clause"],
    comment: ["comment"],
  },
  errorBranch(node) {
    const part = (kind: string) => node.namedChildren().find((child) => child.kind() === kind);
    const type = part("catch_declaration")?.field("type")?.text();
    return {
      node,
      body: node.field("body")!,
      error: part("catch_declaration")?.field("name")?.text(),
      attempt: node.parent()!.field("body"),
      caught: part("catch_filter_clause")?.text() ?? type,
    };
  },
  entries(collection) {
    if (collection.kind() !== "anonymous_object_creation_expression") return;
    return collection.namedChildren().filter((child) => child.next()?.text() !== "=").map((value) => ({
      key: value.prev()?.text() === "=" ? value.prev()!.prev()!.text() : /\w+$/.exec(value.text())?.[0],
      value,
    }));
  },
  errorName: "ex",
  rethrow: /^throw( ERROR)?;$/,
  handler:
    /\[Http(Get|Post|Put|Patch|Delete)\b|\b(IActionResult|ActionResult|IResult)\b[^(]*\(|\b(Invoke(Async)?|ProcessRequest) ?\(HttpContext\b/,
  wholeRequest: /^(\w+\.)*[rR]eq(uest)?\.(Body|Headers|Form|Cookies)$/,
  print: /^(System\.)?Console(\.Out)?\.Write(Line)?$/,
  loggers: [
    library("wide", "Wide", capitalize, {
      receiver: "WideLog.UseLogger()",
      write({ receiver, level, message, error, fields }) {
        const isError = error && level === "error";
        const members = [...error && !isError ? [["error", error]] : [], ...fields]
          .map(([name, value]) => name === value ? name : `${name} = ${value}`);
        const values = members.length && `new { ${members.join(", ")} }`;
        return `${receiver}.${capitalize(level)}(${list(isError ? error : message, values)});`;
      },
    }),
    library("ILogger", String.raw`Microsoft\.Extensions\.Logging`, (level) => `Log${METHODS[level]}`, {
      // Web projects import it without saying so.
      imported: /^\s*using Microsoft\.Extensions\.Logging;|\bILogger<|\.Log(Information|Critical)\(/m,
      dependency: /"Microsoft\.(Extensions\.Logging|NET\.Sdk\.(Web|Worker))/,
      origin: /\bILogger</,
      addError: errorFirst,
    }),
    library("Serilog", "Serilog", (level) => level === "fatal" ? "Fatal" : METHODS[level], {
      receiver: "Log",
      origin: /^Log$/,
      addError: errorFirst,
    }),
    library("NLog", "NLog", capitalize),
    library("log4net", "log4net", capitalize, {
      takesFields: false,
      write: ({ receiver, level, message, error }) => `${receiver}.${capitalize(level)}(${list(message, error)});`,
    }),
    {
      name: "Console",
      receiver: "Console.Error",
      takesFields: false,
      write: ({ message, error, fields }) => {
        const holes = [...fields.map(([name, value]) => `${name}={${value}}`), ...error ? [`{${error}}`] : []];
        return `Console.Error.WriteLine($${withPlaceholders(message, holes)});`;
      },
    },
  ],
  wide: {
    error: /^(Wide)?\.WideException$/,
    explanation: '{ Why = "…", Fix = "…" }',
    open: /^(WideLog|_?wide)?\.CreateLogger$/,
    emitting: (logger) => `Declare it with \`using var ${logger} = …\`, or call ${logger}.Emit() in a finally block.`,
    oneLine: /^(WideLog\.)?Log$/,
  },
};
