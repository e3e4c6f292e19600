import { fieldSpelling } from "./field_spelling.ts";
import { leftoverPrint } from "./leftover_print.ts";
import { logInLoop } from "./log_in_loop.ts";
import { loggedAndRethrown, logWithoutError, lowErrorLevel } from "./logged_errors.ts";
import type { Rule } from "./rule.ts";
import { scatteredLogs } from "./scattered_logs.ts";
import { loggedRequest, loggedSecret } from "./secrets.ts";
import { splicedMessage } from "./spliced_message.ts";
import { ignoredError, swallowedError } from "./swallowed_error.ts";
import { unemittedLogger } from "./unemitted_logger.ts";
import { unexplainedError } from "./unexplained_error.ts";

export const RULES: Rule[] = [
  swallowedError,
  ignoredError,
  loggedAndRethrown,
  logWithoutError,
  lowErrorLevel,
  loggedSecret,
  loggedRequest,
  splicedMessage,
  logInLoop,
  leftoverPrint,
  scatteredLogs,
  unexplainedError,
  unemittedLogger,
  fieldSpelling,
];

export const RULE_NAMES: string[] = RULES.map(({ name }) => name);
