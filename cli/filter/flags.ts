/**
 * The filters that every question takes, as flags of the command, parameters of the page and arguments of a tool.
 *
 * @module
 */
import { UserError } from "../user_error.ts";
import { FilterSyntaxError, parseFilter } from "./parse.ts";
import { isNumber, levelTerm, type Operator, plainTerm, statusRange, timeTerm } from "./terms.ts";
import { quoted } from "./text.ts";
import { allOf, anyOf, compare, type Filter, not } from "./tree.ts";

/** The filters, as they are typed. */
export interface FilterFlags {
  since?: string;
  until?: string;
  level?: string;
  status?: string;
  service?: string;
  path?: string;
  route?: string;
  grep?: string;
  where?: string[];
}

function status(text: string): Filter {
  const filter = anyOf(text.split(",").map((part) => statusRange(part) ?? noStatus(text)));
  return { kind: "shorthand", text: `status=${text.replace(/\s/g, "")}`, filter };
}

function noStatus(text: string): never {
  throw new UserError(`--status must look like 404, 5xx, 400-499 or a list of those, not "${text}"`);
}

function path(glob: string): Filter {
  if (!/^[/*]/.test(glob)) throw new UserError(`--path must be a glob such as "/api/**", not "${glob}"`);
  return { kind: "path", glob };
}

const ONE_CONDITION = /^([^=!<>~]*)(!=|>=|<=|==?|>|<|~)\s*(.*)$/s;
/** What shows that a text is several terms: a later one has an operator, or is spelled as only a term is. */
const MORE_TERMS = /\s-?(\(*[\w.[\]]+[=!<>~]|has:|is:|request:\(|failure:")/;

/**
 * Reads a `--where`. Beside the language it takes one condition with nothing quoted, whose name and value may hold
 * spaces, commas and quotes: `error.message~timed out`.
 */
export function where(text: string): Filter {
  const [, before = "", spelled, value = ""] = ONE_CONDITION.exec(text) ?? [];
  const name = before.trim();
  const operator = spelled?.replace(/^[!=]=/, "=") as Operator;
  const isOneCondition = /^(?!request:\(|failure:")[^("-]/.test(name) &&
    (!/[<>]/.test(operator) || isNumber(value.trim()));
  if (!isOneCondition) return parseFilter(text);

  const asOneValue = plainTerm(name, operator, /[<>]/.test(operator) ? value.trim() : value);
  const isNegated = spelled === "!=";
  try {
    const asTerms = parseFilter(text);
    const isPlain = !/\s/.test(name) && (quoted(value) === value || name === "since" || name === "until");
    return isPlain ? asTerms : { kind: "ambiguous", asTerms, asOneValue, isNegated };
  } catch (error) {
    // A quote at the value's start, or a second term, says that the language was meant.
    const isSlip = !(error instanceof FilterSyntaxError) || /^"[^"]*$|\s(or|and)\s*$/i.test(value) ||
      MORE_TERMS.test(value);
    if (isSlip) throw error;
    return isNegated ? not(asOneValue) : asOneValue;
  }
}

const READERS: { [Name in keyof FilterFlags]-?: (text: string) => Filter } = {
  since: (text) => timeTerm("--since", ">=", text),
  until: (text) => timeTerm("--until", "<", text),
  level: (text) => levelTerm("--level", ">=", text),
  status,
  service: (text) => anyOf(text.split(",").map((name) => compare("service", "=", name))),
  path,
  route: (route) => ({ kind: "route", route }),
  grep: (text) => ({ kind: "text", text }),
  where,
};

const MOST_CHARACTERS = 20_000;

export const FILTER_NAMES = Object.keys(READERS) as (keyof FilterFlags)[];

/** The filter that the flags ask for together. */
export function filterOf(flags: FilterFlags): Filter {
  return allOf(FILTER_NAMES.flatMap((name) =>
    [flags[name] ?? []].flat().map((text) => {
      if (text.length > MOST_CHARACTERS) {
        throw new UserError(`--${name} can have ${MOST_CHARACTERS} characters at most`);
      }
      return READERS[name](text);
    })
  ));
}
