import type { Language, Level, Logger } from "./language.ts";
import { list, withPlaceholders } from "./statements.ts";

const JUL_LEVELS: Record<Level, string> = {
  debug: "FINE",
  info: "INFO",
  warn: "WARNING",
  error: "SEVERE",
  fatal: "SEVERE",
};

function library(name: string, imported: RegExp, dependency: RegExp, origin: RegExp): Logger {
  return {
    name,
    imported,
    dependency,
    origin,
    receiver: "log",
    takesFields: true,
    write({ receiver, level, message, error, fields }) {
      const template = withPlaceholders(message, fields.map(([name]) => `${name}={}`));
      return `${receiver}.${level}(${list(template, ...fields.map(([, value]) => value), error)});`;
    },
    addError: (error) => ["", `, ${error}`],
  };
}

const concatenated = (message: string, fields: [string, string][]): string =>
  [message, ...fields.map(([name, value]) => `" ${name}=" + ${value}`)].join(" + ");

export const java: Language = {
  name: "Java",
  grammars: { ".java": "java" },
  parser: "@ast-grep/lang-java",
  manifests: /^(pom\.xml|build\.gradle(\.kts)?)$/,
  testFiles: /(Tests?|[a-z]IT)\.java$/,
  kinds: {
    call: ["method_invocation"],
    creation: ["object_creation_expression"],
    member: ["field_access"],
    subscript: ["array_access"],
    variable: ["identifier"],
    string: ["string_literal"],
    hole: [],
    binary: ["binary_expression"],
    collection: ["array_initializer"],
    entry: [],
    wrapper: ["parenthesized_expression"],
    assignment: ["variable_declarator", "assignment_expression"],
    block: ["block"],
    function: ["method_declaration", "constructor_declaration", "lambda_expression"],
    loop: ["enhanced_for_statement", "for_statement", "while_statement", "do_statement"],
    condition: ["if_statement", "switch_expression", "ternary_expression"],
    throw: ["throw_statement"],
    errorBranch: ["catch_clause"],
    comment: ["line_comment", "block_comment"],
  },
  errorBranch(node) {
    const parameter = node.namedChildren().find((child) => child.kind() === "catch_formal_parameter")!;
    return {
      node,
      body: node.field("body")!,
      error: parameter.field("name")?.text(),
      attempt: node.parent()!.field("body"),
      caught: parameter.namedChildren().find((child) => child.kind() === "catch_type")?.text(),
    };
  },
  errorName: "e",
  rethrow: /^throw ERROR;$/,
  handler:
    /@((Get|Post|Put|Patch|Delete|Request)Mapping|GET|POST|PUT|PATCH|DELETE)\b|\(\s*(final )?HttpServletRequest \w+,\s*(final )?HttpServletResponse\b|\(HttpExchange \w+\)/,
  wholeRequest: /^(req|request|exchange)\.get((Request)?(Body|Headers)|ParameterMap|Cookies)\(\)$/,
  print: /^System\.(out|err)\.print(ln|f)?$|\.printStackTrace$/,
  loggers: [
    library(
      "SLF4J",
      /^import (org\.slf4j|lombok\.extern\.slf4j)\./m,
      /slf4j|spring-boot/,
      /= LoggerFactory\.getLogger\(/,
    ),
    library("Log4j", /^import org\.apache\.logging\.log4j\./m, /log4j-api/, /= LogManager\.getLogger\(/),
    {
      name: "Commons Logging",
      imported: /^import org\.apache\.((commons|juli)\.logging|log4j)\./m,
      receiver: "log",
      takesFields: false,
      write: ({ receiver, level, message, error, fields }) =>
        `${receiver}.${level}(${list(concatenated(message, fields), error)});`,
    },
    {
      name: "java.util.logging",
      imported: /^import java\.util\.logging\./m,
      receiver: "logger",
      takesFields: false,
      write: ({ receiver, level, message, error, fields }) =>
        `${receiver}.log(${list(`Level.${JUL_LEVELS[level]}`, concatenated(message, fields), error)});`,
    },
  ],
};
