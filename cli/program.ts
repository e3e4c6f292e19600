/**
 * The commands and their flags. Each command's code is loaded only when it runs.
 *
 * @module
 */
import { Command, InvalidArgumentError, Option } from "commander";
import { VERSION } from "../core/base/version.ts";
import { type Name, QUESTIONS } from "./catalog/mod.ts";
import { FILTERS, type Parameter, type Parameters, WHERE } from "./catalog/question.ts";
import { valueOf, WrongValue } from "./catalog/values.ts";
import { withFormatFlags, withInputFlags } from "./commands/input_flags.ts";
import { addLintCommand } from "./lint/flags.ts";
import { addVerifyCommand } from "./verify/flags.ts";

/** Reads a flag's text as commander wants it read. */
function readerOf(parameter: Pick<Parameter, "kind" | "bareUnit">): (text: string, earlier: unknown) => unknown {
  return (text, earlier) => {
    try {
      return valueOf({ description: "", ...parameter }, text, earlier);
    } catch (error) {
      throw error instanceof WrongValue ? new InvalidArgumentError(`It must be ${error.message}.`) : error;
    }
  };
}

const wholeNumber = readerOf({ kind: "count" });
const milliseconds = readerOf({ kind: "duration", bareUnit: "ms" });

function byteSize(text: string): number {
  const [, number, prefix, binary] = /^(\d+(?:\.\d+)?) ?([kMGT])(i)?B$/i.exec(text) ?? [];
  if (!Number(number)) throw new InvalidArgumentError("It must be a size, such as 500MB or 20GB.");
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** (1 + "KMGT".indexOf(prefix.toUpperCase())));
}

export const program: Command = new Command("wide")
  .description("Answers from logs. With no files it reads .wide/logs, or what is piped in.")
  .version(VERSION)
  .exitOverride()
  // `main` prints the error, as one line.
  .configureOutput({ outputError() {} });

/** Adds a command that reads logs. */
function opening(usage: string, description: string): Command {
  return withInputFlags(program.command(usage).description(description));
}

function withParameters(command: Command, parameters: Parameters): Command {
  for (const parameter of Object.values(parameters)) {
    const { flag, description, kind, usual } = parameter;
    if (!flag) continue;
    const option = new Option(flag, description).default(usual);
    command.addOption(kind === "switch" ? option : option.argParser(readerOf(parameter)));
  }
  return command;
}

function withFilters(command: Command): Command {
  return withParameters(command, FILTERS)
    .option(WHERE.flag, `${WHERE.description}; repeatable`, (text, earlier: string[] = []) => [...earlier, text]);
}

function withFrom(command: Command): Command {
  return command
    .option("--from <url>", "ask a wide serve or ClickHouse instead of reading files")
    .option("--table <name>", "the drain's table there (default: wide_events)");
}

/** Adds a command that reads logs and prints an answer. */
function reading(usage: string, description: string): Command {
  return withFilters(opening(usage, description)).option("--json", "print JSON");
}

/** Adds the command of a question, which a server or ClickHouse can answer too. */
function asking(name: Name, words = "[files...]"): Command {
  const { summary, parameters } = QUESTIONS[name];
  const command = withFrom(reading(`${name} ${words}`, summary))
    .addOption(new Option("--csv", "print the answer's table as CSV").conflicts("json"));
  return withParameters(command, parameters);
}

const ask = () => import("./commands/ask.ts");

for (const name of ["errors", "slow", "stats", "fields"] as const) {
  asking(name).action(async (files, flags) => (await ask()).askCommand(name, files, flags));
}

asking("trace", "<id> [files...]")
  .action(async (id, files, flags) => (await ask()).askCommand("trace", files, { ...flags, id }));

asking("why", "[subject-and-files...]")
  .usage("[options] [errors | slow | condition] [files...]")
  .action(async (words, flags) => (await ask()).whyCommand(words, flags));

asking("compare", "[sides-and-files...]")
  .usage("[options] [before after] [files...]")
  .action(async (words, flags) => (await ask()).compareCommand(words, flags));

asking("query", "<sql> [files...]")
  .action(async (sql, files, flags) => (await import("./commands/query.ts")).queryCommand(sql, files, flags));

reading("tail [files...]", "readable events as they come; in a pipe, a pretty-printer")
  .option("--from <url>", "follow a wide serve instead of files")
  .option("-n, --lines <count>", "how many earlier events to show", wholeNumber, 10)
  .option("-f, --follow", "go on with new events (the default)", true)
  .option("--no-follow", "end after the earlier events")
  .action(async (files, flags) => (await import("./commands/tail.ts")).tailCommand(files, flags));

asking("check")
  .option("-f, --follow", "check new events as they come, until Ctrl-C")
  .option("--for <duration>", "check new events for this long", milliseconds)
  .option("--report <file>", "also write a Markdown report; - prints it instead")
  .action(async (files, flags) => (await import("./commands/check.ts")).checkCommand(files, flags));

reading("validate [files...]", "each line against the schema")
  .option("-n, --limit <count>", "how many invalid lines to show", wholeNumber, 100)
  .action(async (files, flags) => (await import("./commands/validate.ts")).validateCommand(files, flags));

withFrom(
  withFilters(opening("ui [files...]", "a local page of charts, events and errors, live as the files grow")),
)
  .option("--port <number>", "the port on 127.0.0.1 (default: any free one)", wholeNumber)
  .option("--no-open", "print the address, and open no browser")
  .action(async (files, flags) => (await import("./ui/command.ts")).uiCommand(files, flags));

withFrom(opening("mcp [files...]", "these questions as tools for an agent: an MCP server on standard input"))
  .action(async (files, flags) => (await import("./mcp/command.ts")).mcpCommand(files, flags));

program.command("init").description("the lines that add wide to this project, and skills for coding agents")
  .option(
    "--skills [folder]",
    "install the skills (default: .claude/skills if there is a .claude, else .agents/skills)",
  )
  .option("--json", "print JSON")
  .action(async (flags) => (await import("./init/command.ts")).initCommand(flags));

withFormatFlags(program.command("serve"))
  .description("one place for every process's events: takes them over HTTP, stores them, and answers questions")
  .option("--data <folder>", "the store's folder (default: .wide/store)")
  .option("--host <address>", "the address to listen on; any but loopback needs WIDE_TOKEN", "127.0.0.1")
  .option("--port <number>", "the port to listen on, or 0 for any free one", wholeNumber, 4318)
  .option("--keep <duration>", "remove events that are older than this, such as 14d", readerOf({ kind: "duration" }))
  .option("--max-size <size>", "remove the oldest events when the store is larger than this, such as 20GB", byteSize)
  .option("--max-body <size>", "the largest request body, also after it is unpacked (default: 16MiB)", byteSize)
  .option("--timeout <duration>", "stop a question after this long (default: 60s)", readerOf({ kind: "duration" }))
  .option("--follow <files...>", "also store the lines of these files, folders or globs as they grow")
  .option("--store <url>", "keep the events in this ClickHouse, and only a spool in --data")
  .option("--table <name>", "the table there (default: wide_events)")
  .action(async (flags) => (await import("./serve/command.ts")).serveCommand(flags));

opening("import [files...]", "add the events of any logs to a store")
  .option("--data <folder>", "the store's folder, which no server may be using (default: .wide/store)")
  .addOption(new Option("--to <url>", "send them to a running wide serve instead").conflicts("data"))
  .option("--json", "print JSON")
  .action(async (files, flags) => (await import("./serve/import.ts")).importCommand(files, flags));

addVerifyCommand(program);
addLintCommand(program);
