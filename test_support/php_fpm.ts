/**
 * A real PHP-FPM on a socket of its own, and as much of FastCGI as a web server needs to ask it for a page.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { installPhpFpm } from "../scripts/toolchains/php.ts";

/** What the client of a page sees. */
export interface Page {
  status: number;
  head: string;
  body: string;
}

/** A running PHP-FPM with one worker. */
export interface Fpm {
  /** Runs a script, and settles when its response has ended, which the script may outlive. */
  request(script: string, variables?: Record<string, string>): Promise<Page>;
  /** What it has logged, which includes what its scripts gave to `error_log()`. */
  log(): string;
  /** Lets the running script end, and stops. */
  stop(): Promise<void>;
}

const [BEGIN, END, PARAMS, STDIN, STDOUT] = [1, 3, 4, 5, 6];
const AS_RESPONDER = Buffer.of(0, 1, 0, 0, 0, 0, 0, 0);

/** Starts PHP-FPM with these settings of `php.ini`. Its scripts see `env` and no other environment. */
export async function startFpm(settings: string[] = [], env: Record<string, string> = {}): Promise<Fpm> {
  const program = await installPhpFpm();
  const folder = mkdtempSync(join(tmpdir(), "wide-fpm-"));
  const [config, socket] = [join(folder, "fpm.conf"), join(folder, "socket")];
  const pool = [
    `listen = ${socket}`,
    "pm = static",
    "pm.max_children = 1",
    "clear_env = no",
    "catch_workers_output = yes",
  ];
  const global = ["error_log = /dev/null", "process_control_timeout = 30"];
  writeFileSync(config, ["[global]", ...global, "[www]", ...pool, ""].join("\n"));
  const flags = ["--nodaemonize", "--force-stderr", "--allow-to-run-as-root", "--fpm-config", config];
  const child = spawn(program, [...flags, ...settings.flatMap((each) => ["-d", each])], {
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const ended = once(child, "close").finally(() => rmSync(folder, { recursive: true, force: true }));
  let log = "";
  await new Promise<void>((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (text) => (log += text).includes("ready to handle") && resolve());
    ended.then(() => reject(new Error(`PHP-FPM did not start: ${log}`)), reject);
  });
  return {
    request: (script, variables) =>
      ask(socket, { SCRIPT_FILENAME: script, REQUEST_METHOD: "GET", REQUEST_URI: "/", ...variables }),
    log: () => log,
    async stop() {
      child.kill("SIGQUIT");
      await ended;
    },
  };
}

function record(type: number, content = Buffer.alloc(0)): Buffer {
  return Buffer.concat([Buffer.of(1, type, 0, 1, content.length >> 8, content.length & 0xff, 0, 0), content]);
}

function pair([name, value]: [string, string]): Buffer {
  const lengths = Buffer.alloc(8);
  [name, value].forEach((text, index) => lengths.writeUInt32BE(2 ** 31 + Buffer.byteLength(text), 4 * index));
  return Buffer.concat([lengths, Buffer.from(name + value)]);
}

async function ask(socket: string, variables: Record<string, string>): Promise<Page> {
  const connection = connect(socket);
  const params = Buffer.concat(Object.entries(variables).map(pair));
  connection.write(Buffer.concat([record(BEGIN, AS_RESPONDER), record(PARAMS, params), record(PARAMS), record(STDIN)]));
  const output: Buffer[] = [];
  let unread = Buffer.alloc(0);
  for await (const chunk of connection) {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= 8 && unread.length >= 8 + unread.readUInt16BE(4) + unread[6]) {
      const [type, end] = [unread[1], 8 + unread.readUInt16BE(4)];
      if (type === END) return toPage(Buffer.concat(output).toString());
      if (type === STDOUT) output.push(unread.subarray(8, end));
      unread = unread.subarray(end + unread[6]);
    }
  }
  throw new Error("PHP-FPM closed the connection before its response had ended");
}

function toPage(response: string): Page {
  const [head, ...body] = response.split("\r\n\r\n");
  return { status: Number(/^Status: (\d+)/m.exec(head)?.[1] ?? 200), head, body: body.join("\r\n\r\n") };
}
