import type { Language, Statement } from "./language.ts";
import { list, withPlaceholders } from "./statements.ts";

/** `exception` is `error` with the current exception added. */
function call({ receiver, level, error }: Statement, ...args: string[]): string {
  const method = { warn: "warning", fatal: "critical", error: error ? "exception" : "error" }[level as string] ?? level;
  return `${receiver}.${method}(${list(...args, error && level !== "error" && "exc_info=True")})`;
}

const keywords = ({ fields }: Statement): string[] => fields.map(([name, value]) => `${name}=${value}`);

export const python: Language = {
  name: "Python",
  grammars: { ".py": "python" },
  parser: "@ast-grep/lang-python",
  manifests: /^(pyproject\.toml|requirements\.txt|setup\.py)$/,
  testFiles: /^(test_.*|.*_test|tests?|conftest)\.py$/,
  generatedFiles: /_pb2(_grpc)?\.py$/,
  kinds: {
    call: ["call"],
    creation: [],
    member: ["attribute"],
    subscript: ["subscript"],
    variable: ["identifier"],
    string: ["string", "concatenated_string"],
    hole: ["interpolation"],
    binary: ["binary_operator"],
    collection: ["dictionary", "tuple", "list"],
    entry: ["pair", "keyword_argument"],
    wrapper: ["parenthesized_expression", "await", "list_splat", "dictionary_splat"],
    assignment: ["assignment"],
    block: ["block"],
    function: ["function_definition", "lambda"],
    loop: ["for_statement", "while_statement"],
    condition: ["if_statement", "match_statement", "conditional_expression", "boolean_operator"],
    throw: ["raise_statement"],
    errorBranch: ["except_clause"],
    comment: ["comment"],
  },
  errorBranch(node) {
    const caught = node.field("value");

    return {
      node,
      body: node.namedChildren().findLast((child) => child.kind() === "block")!,
      error: caught?.field("alias")?.text(),
      attempt: node.parent()!.field("body"),
      caught: (caught?.field("alias") ? caught.child(0) : caught)?.text(),
    };
  },
  currentError: /\.exception\(|\bexc_info\b|traceback\b|\b(format|print)_exc\b|\bexception=/,
  errorName: "error",
  rethrow: /^raise( ERROR)?$/,
  handler:
    /@\w+\.(route|get|post|put|patch|delete)\(\s*["']\/|@api_view\b|\bdef (do_[A-Z]+\(self\)|\w+\(request[,):]|(get|post|put|patch|delete)\(self, request\b)/,
  wholeRequest:
    /^(self\.|flask\.)?req(uest)?\.(body|data|json|form|POST|META|headers|cookies|COOKIES|(get_json|get_data|json|body|form)\(\))$/,
  print: /^(pprint)?\.p?print$/,
  loggers: [
    {
      name: "structlog",
      imported: /^\s*(import|from) structlog\b/m,
      dependency: /\bstructlog\b/,
      receiver: "log",
      takesFields: true,
      write: (line) => call(line, line.message, ...keywords(line)),
    },
    {
      name: "loguru",
      imported: /^\s*(import|from) loguru\b/m,
      dependency: /\bloguru\b/,
      receiver: "logger",
      takesFields: true,
      write: (line) =>
        call(line, line.message, ...keywords(line)).replace(
          /^(.*?)(\.\w+\(".*), exc_info=True\)$/,
          "$1.opt(exception=True)$2)",
        ),
    },
    {
      name: "logging",
      imported: /^\s*(import|from) logging\b/m,
      origin: /^logging$|= logging\.getLogger\(/,
      receiver: "logging",
      takesFields: true,
      // `extra` throws on a key such as `name`, and the default format leaves it out. Arguments stay on the record.
      write: (line) =>
        call(
          line,
          withPlaceholders(line.message, line.fields.map(([name]) => `${name}=%s`)),
          ...line.fields.map(([, value]) => value),
        ),
      addError: () => ["", ", exc_info=True"],
    },
  ],
};
