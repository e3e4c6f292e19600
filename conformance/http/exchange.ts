import { type Agent, type ClientRequest, type IncomingMessage, request } from "node:http";

/** What to send. */
export interface Call {
  /** The request target, sent as it is. */
  path: string;
  method?: string;
  headers?: Record<string, string | string[]>;
  /** The body's pieces, sent a moment apart so that the server has to wait for the rest. */
  body?: readonly string[];
  /** Lets requests share connections; by default each has its own. */
  agent?: Agent;
}

const BETWEEN_PIECES_MS = 20;

/** One request to a server on loopback, and as much of its response as has arrived. */
export class Exchange {
  /** Absent until the headers arrive. */
  status?: number;
  headers: Record<string, string> = {};
  /** The body, in the pieces in which it arrived. */
  readonly chunks: string[] = [];
  /** `complete` when the body ended as HTTP says it should, and `cut` when the connection failed first. */
  state: "open" | "upgraded" | "complete" | "cut" = "open";
  /** Why it was cut. */
  failure = "";
  readonly #request: ClientRequest;

  constructor(port: number, { path, method = "GET", headers, body = [], agent }: Call) {
    // A server may treat "Connection: close" as a special case, and clients hardly ever send it.
    const allHeaders = { connection: "keep-alive", ...headers };
    this.#request = request({ host: "127.0.0.1", port, path, method, headers: allHeaders, agent: agent ?? false });
    this.#request.on("error", (error) => this.#cut(error));
    this.#request.on("upgrade", (response, socket) => {
      this.#readHead(response);
      this.state = "upgraded";
      socket.on("error", (error) => this.#cut(error));
    });
    this.#request.on("response", (response) => {
      this.#readHead(response);
      response.setEncoding("utf8").on("data", (chunk: string) => this.chunks.push(chunk));
      response.on("error", (error) => this.#cut(error));
      response.on("end", () => this.state = "complete");
    });
    if (body.length > 0) this.#request.setHeader("content-length", new TextEncoder().encode(body.join("")).length);
    this.#write(body);
  }

  /** The body so far. */
  get body(): string {
    return this.chunks.join("");
  }

  /** Whether the request went over a connection that had served another. */
  get reusedConnection(): boolean {
    return this.#request.reusedSocket;
  }

  /** Drops the connection. */
  leave(): void {
    this.#request.destroy();
    this.#request.socket?.destroy();
  }

  #write([piece, ...rest]: readonly string[]): void {
    if (rest.length === 0) this.#request.end(piece);
    else this.#request.write(piece, () => setTimeout(() => this.#write(rest), BETWEEN_PIECES_MS));
  }

  #readHead({ statusCode, headers }: IncomingMessage): void {
    this.status = statusCode;
    this.headers = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)]));
  }

  #cut(error: Error): void {
    if (this.state === "complete") return;
    this.state = "cut";
    this.failure = error.message;
  }
}
