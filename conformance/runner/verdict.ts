/** The judgement of one case, HTTP check or fuzz scenario. */
export interface Verdict {
  /** What `--only` takes to run it again. */
  name: string;
  /** Empty when it passed. */
  problems: string[];
  /** Lines that help to read the problems. */
  notes?: string[];
  /** The capability for want of which it was not run. */
  lacks?: string;
  /** Whether it failed, as the list of known failures said it would. Its problems are then left out. */
  isKnownFailure?: boolean;
  /** What `--only` takes instead, when the fault shows only in a wider run. */
  scope?: string;
}
