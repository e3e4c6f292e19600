import type { SourceFile } from "../code/source_file.ts";
import type { Call } from "../code/syntax.ts";
import { messagePieces } from "../code/values.ts";
import type { Rule } from "./rule.ts";

/** PHP's constructor takes `why` as its fourth argument. */
const MOST_POSITIONAL = 3;

/** The members that an error is given, unless some of them cannot be seen from here. */
function membersOf(file: SourceFile, call: Call): string[] | undefined {
  const args = file.arguments(call);
  const [first] = args;
  const members = file.entries(call.node) ?? (first && file.entries(first.value));
  if (members) {
    // With no message, it is only there to be compared with.
    if (members.some(({ key }) => !key) || (!first && !members.some(({ key }) => key === "Message"))) return;
    return members.filter(({ value }) => file.literal(value) !== "").map(({ key }) => key!.toLowerCase());
  }
  const positional = args.filter(({ key }) => !key);
  if (!first || positional.length > MOST_POSITIONAL || /\.\.\./.test(call.node.text())) return;
  const isMessage = args.length > 1 || first.key ||
    messagePieces(file, first.value).some((each) => typeof each === "string");
  return isMessage ? args.map(({ key }) => key ?? "") : undefined;
}

export const unexplainedError: Rule = {
  name: "unexplained-error",
  summary: "a wide error without `why` or `fix`",
  why: "The client and the person on call learn what failed, but not the reason or what to do.",
  *check(file) {
    for (const call of file.calls) {
      const members = file.callsWide(call, "error") ? membersOf(file, call) : undefined;
      const missing = ["why", "fix"].filter((name) => members && !members.includes(name));
      if (!missing.length) continue;
      yield {
        node: call.node,
        message: `This error has no ${missing.map((name) => `\`${name}\``).join(" and no ")}.`,
        fix: `Say why it happens and what to do about it: ${file.language.wide!.explanation}`,
      };
    }
  },
};
