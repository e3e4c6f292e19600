/** What was thrown, where h3 2 has wrapped that in an `HTTPError`. Nothing for one that was thrown as such. */
export function thrownIn(error: Error & { unhandled?: boolean }): { error: unknown } | undefined {
  return error.unhandled ? { error: "cause" in error ? error.cause : error } : undefined;
}
