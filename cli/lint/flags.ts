import { type Command, Option } from "commander";

export function addLintCommand(program: Command): void {
  program.command("lint [paths...]")
    .description("what source code fails to log, or logs badly; exits with 1 on a finding")
    .option(
      "--rule <names>",
      "run only these rules, also those that are off",
      (names: string, earlier: string[] = []) => [...earlier, ...names.split(",")],
    )
    .option("--list-rules", "print the rules, and whether each is on")
    .option("--fix", "make the changes that are certainly safe")
    .option("--baseline <file>", "the findings to let pass (default: wide-baseline.json, if there is one)")
    .option("--no-baseline", "report those too")
    .option("--update-baseline", "accept today's findings, so that only new ones fail")
    .option("--json", "print JSON")
    .addOption(new Option("--sarif", "print SARIF 2.1.0").conflicts("json"))
    .action(async (paths, flags) => (await import("./command.ts")).lintCommand(paths, flags));
}
