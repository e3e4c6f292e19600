import type { Command } from "commander";

const each = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Adds `wide verify`. No flag takes a key, because other users of a machine can read its command lines. */
export function addVerifyCommand(program: Command): void {
  program.command("verify [files...]")
    .description("an audit trail's signed chains: exits with 1 on a changed, missing, repeated or reordered record")
    .option("--key-file <file>", "a file with the key, instead of WIDE_AUDIT_KEY; repeatable", each)
    .option("--key-env <name>", "an environment variable with the key; repeatable", each)
    .option("--last <hash>", "the last known hash of a chain, to find a cut-off tail; repeatable", each)
    .option("--pruned", "old files were deleted on purpose, so a chain may start anywhere")
    .option("--unordered", "an export from a backend, in any order and perhaps with repeats")
    .option("--mixed", "pass over lines that are not audit events")
    .option("--strict", "also fail on losses that the writer reported")
    .option("--json", "print JSON")
    .action(async (files, flags) => (await import("./verify.ts")).verifyCommand(files, flags));
}
