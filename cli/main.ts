#!/usr/bin/env node
import { constants } from "node:os";
import process from "node:process";
import { CommanderError } from "commander";
import { program } from "./program.ts";
import { tell } from "./render/terminal.ts";
import { UserError } from "./user_error.ts";

// `| head` closes the pipe when it has enough, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") tell(`the output cannot be written: ${error.message}`);
  process.exit(error.code === "EPIPE" ? undefined : 2);
});

// Exiting, unlike dying of the signal, removes the temporary copies of logs.
for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.once(signal, () => process.exit(128 + constants.signals[signal]));
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.exitCode && error.code !== "commander.help") {
      tell(error.message.replace(/^error: /, "").replaceAll("\n", " "));
    }
    process.exitCode = error.exitCode && 2;
  } else if (error instanceof UserError || (error as NodeJS.ErrnoException).syscall) {
    tell((error as Error).message);
    process.exitCode = 2;
  } else throw error;
}
