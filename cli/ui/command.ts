import { randomBytes } from "node:crypto";
import process from "node:process";
import { type InputFlags, Inputs } from "../commands/inputs.ts";
import { FILTER_NAMES } from "../filter/flags.ts";
import { print, tell } from "../render/terminal.ts";
import { answersFrom } from "./answers.ts";
import { serve } from "./server.ts";
import { openSource } from "./source.ts";

/** Serves the page, and gives its address. */
async function servePage(inputs: Inputs, wantedPort = 0): Promise<URL> {
  const source = await openSource(inputs);
  const token = randomBytes(24).toString("base64url");
  const port = await serve(answersFrom(source), token, wantedPort).catch((error) => {
    // The reading has begun, and would keep the process alive.
    setImmediate(() => process.exit(2));
    throw error;
  });
  return new URL(`http://127.0.0.1:${port}/#${token}`);
}

export async function uiCommand(args: string[], flags: InputFlags & { port?: number; open: boolean }): Promise<void> {
  const inputs = new Inputs(args, flags), server = await inputs.server();
  const url = server ? new URL(server.url) : await servePage(inputs, flags.port);
  // The filters are the page's first ones, and can be taken away there.
  for (const name of FILTER_NAMES) for (const value of [flags[name] ?? []].flat()) url.searchParams.append(name, value);
  print(url.href);
  tell(server ? "the server has the page at this address" : "the page is at this address until Ctrl-C");
  if (!flags.open || !process.stdout.isTTY) return;
  const { default: open } = await import("open");
  await open(url.href).catch(() => tell("no browser could be opened"));
}
