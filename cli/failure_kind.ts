/**
 * Which failures are of one kind. `errors`, `check` and `compare` group by this, and the filter `failure:` selects by it.
 *
 * @module
 */
import type { Event } from "./event.ts";

/** Words with a digit in them are ids, counts and times, which differ between failures of one kind. */
const WORD = /[\w.:-]+/g;
/** How many characters of a message count. */
export const LONGEST_MESSAGE = 1000;

/** By whole characters, as a database counts them. */
const startOf = (text: string): string =>
  text.length > LONGEST_MESSAGE ? [...text.slice(0, 2 * LONGEST_MESSAGE)].slice(0, LONGEST_MESSAGE).join("") : text;

/** A text with `#` for each word that has a digit. */
export const patternOf = (text: string): string => startOf(text).replace(WORD, (word) => /\d/.test(word) ? "#" : word);

export function messageOf({ error, message, http }: Event): string {
  return error?.message || message || (http?.status ? `Answered ${http.status}` : "No message");
}

/** Whether the client was at fault, as for a 404. Such failures are expected, and rank below all others. */
export const isClientError = ({ http }: Event): boolean => http?.status! >= 400 && http?.status! < 500;

/**
 * The same for failures that share the service, the error's name, and its code or else its message, such as
 * `shop | TypeError | Cannot read line #`. `failureKindSql` says the same to a database.
 */
export function kindOf(event: Event): string {
  const { service, error, message, http } = event;
  const [said, cause] = [error?.message ?? message ?? "", error?.cause?.message ?? ""];
  // With nothing said at all, the status is all there is to go by.
  const what = error?.code ||
    (said || cause ? patternOf(said) + (cause && ` ← ${patternOf(cause)}`) : http?.status ?? "");
  return `${service} | ${error?.name ? `${error.name} | ` : ""}${what}${isClientError(event) ? " | 4xx" : ""}`;
}
