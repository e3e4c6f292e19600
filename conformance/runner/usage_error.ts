/** A fault in the runner's own input, such as a flag or a case file, as opposed to one in the port under test. */
export class UsageError extends Error {
  override name = "UsageError";
}
