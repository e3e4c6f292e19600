/**
 * The code that an error branch guards.
 *
 * @module
 */
import type { Branch, SourceFile } from "./source_file.ts";
import { type Call, wordsOf } from "./syntax.ts";

/** Verbs of work that is lost, or that somebody waits for in vain, if it fails unseen. */
const WORK =
  /^(save|persist|insert (one|many|into)|upsert|commit|write file|write all|append file|publish|enqueue|deliver|upload|charge|pay|refund|transfer|migrate|fetch|do work)\b/;
/** These are as often said of a list, a hash or a screen, so the call also has to name what the work is about. */
const CHANGE = /^(send|insert|update|create|delete|store|notify|submit|post|put|process|sync|handle|run|reserve)\b/;
const MATTER =
  /\b(queue|producer|api|mailer|e?mail|sms|notification|receipt|invoice|order|payment|cart|customer|account|user|job|record|webhook)s?\b/;
/** Whatever is asked of these is work. */
const DATABASE = /\b(db|database|repo(sitory)?|dao|prisma|knex|jdbc|pdo|cursor|stmt|pool|tx)\b/;
const DATABASE_WORK = /^(query|exec|execute|find|get|load|select)\b/;

export function isWork({ receiver, method }: Call): boolean {
  const [target, action] = [wordsOf(receiver?.text().slice(-60) ?? ""), wordsOf(method)];
  if (DATABASE.test(target) && (DATABASE_WORK.test(action) || CHANGE.test(action))) return true;
  return WORK.test(action) || (CHANGE.test(action) && MATTER.test(`${target} ${action}`));
}

export function attemptedCalls(file: SourceFile, { attempt }: Branch): Call[] {
  if (!attempt) return [];
  // Of a function that is given a callback, the attempt is its name alone.
  if (file.is(attempt, "variable", "member")) return [file.call(attempt.parent()!)];
  return [...file.descendants(attempt)].filter((node) => file.is(node, "call", "creation")).map((node) =>
    file.call(node)
  );
}
