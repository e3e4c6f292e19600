/**
 * Pieces of the statements that the languages suggest.
 *
 * @module
 */

/** The arguments that are there, with commas between. */
export function list(...items: (string | false | 0 | undefined)[]): string {
  return items.filter(Boolean).join(", ");
}

export function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** A quoted message, with placeholders added at its end. */
export function withPlaceholders(message: string, placeholders: string[]): string {
  return placeholders.length ? `${message.replace(/\.?"$/, "")}: ${placeholders.join(" ")}"` : message;
}
