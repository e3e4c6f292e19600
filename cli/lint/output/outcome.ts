import type { Report } from "../linter.ts";

/** A report once the baseline and `--fix` have had their say. */
export interface Outcome extends Report {
  passed: boolean;
  baselined: number;
  fixed: number;
}
