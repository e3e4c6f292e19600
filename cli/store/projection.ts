/**
 * The fields that a query asks for, so that DuckDB reads them all in the one parse that it makes of each line.
 *
 * @module
 */

/** Nested fields with their types, as DuckDB's `json_transform` takes them. */
export interface Members {
  [name: string]: Members | string;
}

/** What a query names a projected field by. */
export const PROJECTED = /\bfield_\d+\b/;

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A name that can be a member of a struct. One of digits alone may be an array's index instead. */
const canBeMember = (name: string): boolean => /^[^\p{C}]{1,100}$/u.test(name) && !/^\d+$/.test(name);

function typeOf(members: Members | string): string {
  if (typeof members === "string") return members;
  return `STRUCT(${Object.entries(members).map(([name, inner]) => `${quoted(name)} ${typeOf(inner)}`).join(", ")})`;
}

export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** A copy in which no name, such as `__proto__`, is special. */
function copyOf(members: Members): Members {
  const copy: Members = Object.create(null);
  for (const [name, inner] of Object.entries(members)) copy[name] = typeof inner === "string" ? inner : copyOf(inner);
  return copy;
}

export class Projection {
  readonly #members: Members;
  /** The members that the columns of `events` are made of, whose types cannot change. */
  readonly #fixed: Members;
  readonly #columns: string[] = [];

  constructor(fixed: Members) {
    this.#fixed = fixed;
    this.#members = copyOf(fixed);
  }

  get isEmpty(): boolean {
    return !this.#columns.length;
  }

  /** The argument of `json_transform`. */
  get structure(): string {
    return literal(JSON.stringify(this.#members));
  }

  /** The `columns` argument of `read_ndjson`. */
  get types(): string {
    const members = Object.entries(this.#members).map(([name, inner]) => `${quoted(name)}: ${literal(typeOf(inner))}`);
    return `{${members.join(", ")}}`;
  }

  /** What to add to a select list, given where the members are: the table itself, or a struct such as `parsed.`. */
  columns(prefix = ""): string {
    return this.#columns.map((path, index) => `, ${prefix}${path} AS field_${index}`).join("");
  }

  /** Adds the projected columns to a query that has the column `event`. */
  over(select: string): string {
    if (this.isEmpty) return select;
    return `SELECT * EXCLUDE (parsed)${this.columns("parsed.")}
      FROM (SELECT *, json_transform(event, ${this.structure}) AS parsed FROM (${select}))`;
  }

  /** The column that holds the value at these steps, unless it clashes with another. */
  column(steps: string[], type: "VARCHAR" | "DOUBLE"): string | undefined {
    if (!steps.length || !steps.every(canBeMember) || !this.#fits(steps, type)) return;
    const parent = steps.slice(0, -1).reduce(
      (members, step) => (members[step] ??= Object.create(null)) as Members,
      this.#members,
    );
    // Text can be read as a number too, but a number is no longer spelled as it was.
    if (!this.#isFixed(steps) && parent[steps.at(-1)!] !== "VARCHAR") parent[steps.at(-1)!] = type;
    const path = steps.map(quoted).join(".");
    if (!this.#columns.includes(path)) this.#columns.push(path);
    return `TRY_CAST(field_${this.#columns.indexOf(path)} AS ${type})`;
  }

  #isFixed(steps: string[]): boolean {
    return !!steps.reduce<Members | string | undefined>(
      (members, step) => typeof members === "object" && Object.hasOwn(members, step) ? members[step] : undefined,
      this.#fixed,
    );
  }

  #fits(steps: string[], type: string): boolean {
    let members: Members | string = this.#members;
    for (const step of steps) {
      if (typeof members === "string") return false;
      // DuckDB takes names that differ only in case for the same.
      if (!(step in members)) return !Object.keys(members).some((name) => name.toLowerCase() === step.toLowerCase());
      members = members[step];
    }
    if (typeof members !== "string") return false;
    return !this.#isFixed(steps) || members === type || members === "INTEGER";
  }
}
