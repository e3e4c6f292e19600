import type { SourceFile } from "../code/source_file.ts";
import type { Entry } from "../code/syntax.ts";
import type { Problem, Rule } from "./rule.ts";

/** Arguments that steer Python's logger, or hold its fields. */
const NO_FIELD = /^(exc_info|stack_info|stacklevel|extra)$/;

function* fieldsIn(file: SourceFile, entries: Entry[], prefix = ""): Generator<Problem> {
  for (const { key, value } of entries) {
    if (key === "") continue;
    const path = key && !NO_FIELD.test(key) ? prefix + key : undefined;
    const members = file.entries(value);
    if (members) yield* fieldsIn(file, members, path ? `${path}.` : prefix);
    else if (path) yield { node: value, subject: path, message: "", fix: "" };
  }
}

export const fieldSpelling: Rule = {
  name: "field-spelling",
  summary: "one field spelled two ways, such as `userId` and `user_id`",
  why: "A query for one spelling silently misses the events that have the other.",
  *check(file) {
    for (const log of file.logs) {
      if (file.loggerOf(log)?.takesFields) yield* fieldsIn(file, log.args);
    }
    for (const call of file.calls) {
      if (file.callsWide(call, "open")) yield* fieldsIn(file, file.arguments(call));
    }
  },
  compare(candidates) {
    const fields = new Map<string, Map<string, typeof candidates>>();
    for (const candidate of candidates) {
      const folded = candidate.subject.replace(/(?<=[^_.-])[_-]+/g, "").toLowerCase();
      const spellings = fields.get(folded) ?? fields.set(folded, new Map()).get(folded)!;
      (spellings.get(candidate.subject) ?? spellings.set(candidate.subject, []).get(candidate.subject)!).push(
        candidate,
      );
    }
    return [...fields.values()].flatMap((spellings) => {
      // The commonest spelling stands, or else the first.
      const [[usual], ...others] = [...spellings.values()].sort((a, b) => b.length - a.length);
      return others.flat().map((candidate) => ({
        ...candidate,
        message: `\`${candidate.subject}\` is spelled \`${usual.subject}\` in ${usual.file}:${usual.line}.`,
        fix: `Rename it to \`${usual.subject}\`, here and in the queries that read it.`,
      }));
    });
  },
};
