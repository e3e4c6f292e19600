import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { Child, type Ending } from "../runner/child.ts";
import { type Line, readLine } from "../runner/line.ts";
import type { Server } from "../runner/port.ts";
import { until } from "./deadline.ts";
import { Exchange } from "./exchange.ts";
import { requestId } from "./request_ids.ts";

const OPENING_BRACE = 0x7b;
const MOST_EVENTS = 10_000;

/** A framework may compile the application first, so a start may take this many timeouts. */
const START_ALLOWANCE = 3;

/** A server under test, and the events that it has written. */
export class RunningServer {
  readonly port: number;
  /** The events that no check has taken. Those still here when the server has ended are faults. */
  unclaimed: Line[] = [];
  /** Set once the process has ended. */
  ending?: Ending;
  readonly child: Child;
  readonly #timeoutMs: number;

  private constructor(server: Server, port: number, timeoutMs: number) {
    this.port = port;
    this.#timeoutMs = timeoutMs;
    const command = server.command.map((word) => word.replace(/\$PORT\b/g, String(port)));
    this.child = new Child({ ...server, command, env: { ...server.env, PORT: String(port) } }, (bytes) => {
      if (bytes[0] === OPENING_BRACE && this.unclaimed.length < MOST_EVENTS) this.unclaimed.push(readLine(bytes));
    });
    void this.child.ended.then((ending) => this.ending = ending);
  }

  /** Starts the process on a free port. */
  static async start(server: Server, timeoutMs: number): Promise<RunningServer> {
    const listener = createServer().listen(0, "127.0.0.1");
    await once(listener, "listening");
    const { port } = listener.address() as AddressInfo;
    await once(listener.close(), "close");
    return new RunningServer(server, port, timeoutMs);
  }

  /** Waits until the server answers. */
  async ready(): Promise<void> {
    const call = { path: "/health", headers: { "x-request-id": requestId("readiness", "kept") } };
    let probe = new Exchange(this.port, call);
    try {
      await this.until("an answer to GET /health on $PORT", () => {
        if (probe.state === "cut") probe = new Exchange(this.port, call);
        return probe.state === "complete";
      }, START_ALLOWANCE * this.#timeoutMs);
    } finally {
      probe.leave();
    }
  }

  /** Waits for a condition, but not for a server that has ended. */
  until(what: string, holds: () => boolean, timeoutMs: number = this.#timeoutMs): Promise<void> {
    return until(what, timeoutMs, () => {
      if (holds()) return true;
      if (this.ending) throw new Error(`the server ${this.ending.description} while the runner waited for ${what}`);
      return false;
    });
  }

  /** Ends the server, and gives it the time to write what it still holds. */
  async stop(): Promise<void> {
    this.child.signal("SIGTERM");
    const timer = setTimeout(() => void this.child.kill(), this.#timeoutMs);
    await this.child.ended;
    clearTimeout(timer);
  }
}
