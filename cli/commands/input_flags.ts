import type { Command } from "commander";

/** The flags that say how logs are read. */
export interface FormatFlags {
  map?: string[];
  pattern?: string;
  showFormats?: boolean;
}

export function withFormatFlags(command: Command): Command {
  return command
    .option(
      "--map <part=name>",
      "where an application keeps a part, such as level=sev, level=sev:syslog or duration=took:s",
      (value: string, earlier: string[] = []) => [...earlier, value],
    )
    .option("--pattern <regex>", "a text format of your own, whose named groups are its fields");
}

export function withInputFlags(command: Command): Command {
  return withFormatFlags(command).option("--show-formats", "say on standard error which format each file was read as");
}
