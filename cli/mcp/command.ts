// The SDK maps the types of `x.js` to `x.js.d.ts`, which only tsc sees through.
// @ts-types="@modelcontextprotocol/sdk/server/stdio"
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import type { Answered } from "../catalog/asked.ts";
import type { Name } from "../catalog/mod.ts";
import { type InputFlags, Inputs } from "../commands/inputs.ts";
import { arePipes, projectLogs } from "../input/sources.ts";
import { Turns } from "../turns.ts";
import { UserError } from "../user_error.ts";
import { toolServer } from "./server.ts";

/** Serves the questions as tools. The sources are fixed here, so that no call can name a file. */
export async function mcpCommand(args: string[], flags: InputFlags): Promise<void> {
  if (arePipes(args)) throw new UserError("wide mcp reads files, since its standard input carries the protocol");
  // A wrong flag is the user's to mend, and so is told now, and not to the agent later. A server may come up later.
  const server = await new Inputs(args, flags).server().catch(() => undefined);

  async function ask(name: Name, given: object): Promise<Answered> {
    const inputs = new Inputs(args.length || flags.from ? args : projectLogs(), { ...given, ...flags });
    return { answer: await inputs.answer(name, given), notes: inputs.notes() };
  }
  // One at a time, since each may take all the cores and its own share of memory.
  const turns = new Turns();
  await toolServer((name, given) => turns.take(() => ask(name, given)), !flags.from || !!server)
    .connect(new StdioServerTransport());
}
