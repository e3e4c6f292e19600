import type { Instance } from "../instance.ts";
import { ERROR, LEVELS } from "../levels.ts";

/** One call of another logger, taken apart. */
export interface ForeignCall {
  rank: number;
  message?: string;
  error?: unknown;
  fields?: object;
}

/**
 * Makes of another logger's call what the same call of the current event's logger would make. With no event open, it
 * is an event of its own.
 */
export function fold(instance: Instance, { rank, message, error, fields }: ForeignCall): void {
  const logger = instance.current(), level = LEVELS[rank];
  if (rank < instance.pipeline.threshold || logger?.isMuted) return;
  const withMessage = message ? { ...fields, message } : fields;
  if (!logger?.isOpen) {
    if (error) instance.log[level](error, withMessage);
    else instance.log[level](message, fields);
  } else if (rank >= ERROR) {
    if (error) logger.record(rank, error, withMessage);
    else logger.record(rank, message ?? "", fields);
  } else if (error && !message) logger[level](error, fields);
  else logger[level](message ?? "", error ? { ...fields, error } : fields);
}
