/**
 * The one parser of the filter language, for the command, the page and MCP.
 *
 * ```
 * filter = terms { "or" terms }
 * terms  = term { ["and"] term }
 * term   = ("-" | "not") term | ["request:"] "(" filter ")" | "has:" word | "is:" word | "failure:" quoted
 *        | METHOD path | word operator word { "," word } | word
 * ```
 *
 * @module
 */
import { UserError } from "../user_error.ts";
import { fieldNamed, type Operator, requestLine, term } from "./terms.ts";
import {
  allOf,
  anyOf,
  EVERYTHING,
  failure,
  FAILURES,
  type Filter,
  has,
  inRequest,
  not,
  requestTermsIn,
  STREAMS,
  WORK,
} from "./tree.ts";

/** Far above what is typed, and below what SQL engines and the stack can take. */
const MOST_DEPTH = 32;
const MOST_VALUES = 500;

const KINDS = new Map([["failed", FAILURES], ["stream", STREAMS], ["work", WORK]]);

const SPACE = /\s*/y;
const NAME = /[^\s()"=!<>~]+/y;
const OPERATOR = /\s*(!=|!~|>=|<=|==?|>|<|~)/y;
const REQUEST_LINE = /(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) +\/[^\s()"=!<>~]*(?=[\s)]|$)/y;
const QUOTED = /"[^"\\]*(?:\\.[^"\\]*)*"/sy;
const keyword = (word: string): RegExp => new RegExp(`${word}(?=[\\s("]|$)(?!\\s*[=!<>~])`, "iy");
const [OR, AND, NOT] = ["or", "and", "not"].map(keyword);

/** A text that breaks the grammar, as against one with a value that does not suit its field. */
export class FilterSyntaxError extends UserError {}

class Parser {
  readonly #text: string;
  #at = 0;
  #depth = 0;
  #values = 0;

  constructor(text: string) {
    this.#text = text;
  }

  whole(): Filter {
    if (!this.#next()) return EVERYTHING;
    const filter = this.#alternatives();
    if (this.#next()) this.#fail('this ")" closes nothing');
    return filter;
  }

  /** The text of each term, if they must all hold. */
  termTexts(): string[] {
    const texts: string[] = [];
    while (this.#next()) {
      if (this.#sees(OR)) return [this.#text];
      this.#take(AND);
      this.#next();
      const start = this.#at;
      this.#term();
      texts.push(this.#text.slice(start, this.#at).trim());
    }
    return texts;
  }

  #alternatives(): Filter {
    const filters = [this.#terms()];
    while (this.#take(OR)) filters.push(this.#terms());
    return anyOf(filters);
  }

  #terms(): Filter {
    const filters = [this.#term()];
    while (this.#next() && this.#next() !== ")" && !this.#sees(OR)) {
      this.#take(AND);
      filters.push(this.#term());
    }
    return allOf(filters);
  }

  #term(): Filter {
    if (!this.#next() || this.#next() === ")" || this.#sees(OR) || this.#sees(AND)) this.#fail("a term is missing");
    if (this.#take(/-(?=\S)/y) || this.#take(NOT)) return not(this.#nested(() => this.#term()));
    if (this.#take(/\(/y)) {
      const filter = this.#nested(() => this.#alternatives());
      if (!this.#take(/\)/y)) this.#fail('a ")" is missing');
      return filter;
    }
    if (this.#take(/request:(?=\()/y)) {
      const filter = this.#nested(() => this.#term());
      if (requestTermsIn(filter).length) throw new UserError("request:(…) cannot hold another");
      return inRequest(filter);
    }
    this.#count();
    if (this.#take(/failure:(?=")/y)) return failure(this.#quoted()!);
    const line = this.#take(REQUEST_LINE);
    if (line) return requestLine(...line.split(/ +/) as [string, string]);
    if (this.#take(/has:/y)) return has(fieldNamed(this.#name() ?? this.#fail("has: needs a field's name")));
    if (this.#take(/is:/y)) {
      return KINDS.get(this.#take(NAME) ?? "") ?? this.#fail("is: takes failed, stream or work");
    }
    const start = this.#at;
    const name = this.#name() ?? this.#fail("a condition looks like user.plan=pro, and this one has no field");
    const operator = this.#take(OPERATOR)?.trim();
    if (operator) return this.#condition(name, operator);
    this.#at = start;
    return { kind: "text", text: this.#quoted() ?? this.#word(/\s/) };
  }

  #condition(name: string, spelled: string): Filter {
    const operator = spelled.replace(/^[!=](?=[=~])/, "") as Operator;
    const filters: Filter[] = [];
    this.#next();
    do {
      const value = this.#quoted() ?? (this.#word(/[\s,]/) || this.#fail(`a value is missing. An empty one is ""`));
      this.#count();
      filters.push(term(name, operator, value));
    } while (this.#take(/,\s*/y));
    return spelled.startsWith("!") ? not(anyOf(filters)) : anyOf(filters);
  }

  /** A name in quotes is the application's own, whatever its spelling. */
  #name(): string | undefined {
    const name = this.#quoted();
    return name === undefined ? this.#take(NAME) : `.${name}`;
  }

  #quoted(): string | undefined {
    if (this.#text[this.#at] !== '"') return;
    const inside = (this.#take(QUOTED) ?? this.#fail("this quote is never closed")).slice(1, -1);
    // JSON's escapes count. Any other backslash is itself, as in a Windows path.
    return inside.replace(/\\(["\\/bfnrt]|u[\da-fA-F]{4})/g, (escape) => JSON.parse(`"${escape}"`));
  }

  /** Reads up to an end, or to a bracket that the word did not open itself. */
  #word(end: RegExp): string {
    const start = this.#at;
    for (let open = 0; this.#at < this.#text.length && !end.test(this.#text[this.#at]); this.#at++) {
      if (this.#text[this.#at] === "(") open++;
      else if (this.#text[this.#at] === ")" && !open--) break;
    }
    return this.#text.slice(start, this.#at);
  }

  #nested(parse: () => Filter): Filter {
    if (++this.#depth > MOST_DEPTH) throw new UserError(`a filter can be nested ${MOST_DEPTH} deep at most`);
    const filter = parse();
    this.#depth--;
    return filter;
  }

  #count(): void {
    if (++this.#values > MOST_VALUES) throw new UserError(`a filter can have ${MOST_VALUES} names and values at most`);
  }

  /** Passes over spaces, and gives the character after them. */
  #next(): string | undefined {
    this.#take(SPACE);
    return this.#text[this.#at];
  }

  #sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#text);
  }

  #take(pattern: RegExp): string | undefined {
    return this.#sees(pattern) ? this.#text.slice(this.#at, this.#at = pattern.lastIndex) : undefined;
  }

  #fail(problem: string): never {
    const rest = this.#text.slice(this.#at, this.#at + 20);
    throw new FilterSyntaxError(`the filter cannot be read ${rest ? `at \`${rest}\`` : "at its end"}: ${problem}`);
  }
}

/** Reads a filter such as `status>=500 user.plan=pro,team -service=health`. */
export function parseFilter(text: string): Filter {
  return new Parser(text).whole();
}

/** Cuts a filter into the terms that must all hold, each as it was written. */
export function termTextsOf(text: string): string[] {
  parseFilter(text);
  return new Parser(text).termTexts();
}
