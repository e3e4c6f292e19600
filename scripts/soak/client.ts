/**
 * Sends the requests. It speaks HTTP on bare sockets, so that it can leave at an exact point and outrun the server.
 *
 * @module
 */
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { idOf, kindOf } from "./plan.ts";

const CONNECTIONS = 64;
const SILENCE_MS = 30_000;
const LEAVE_AFTER_MS = 10;

function requestText(n: number): string {
  const rest = `/work/${n} HTTP/1.1\r\nhost: 127.0.0.1\r\nx-request-id: ${idOf(n)}\r\n`;
  return kindOf(n) === "posted" ? `POST ${rest}content-length: ${String(n).length}\r\n\r\n${n}` : `GET ${rest}\r\n`;
}

function isWhole(response: string): boolean {
  const headEnd = response.indexOf("\r\n\r\n");
  if (headEnd < 0) return false;
  const length = /^content-length: (\d+)/im.exec(response)?.[1];
  return length ? response.length >= headEnd + 4 + Number(length) : response.endsWith("\r\n0\r\n\r\n");
}

function send(socket: Socket, n: number): Promise<void> {
  const kind = kindOf(n);
  // Clients leave in both ways: with an orderly close, and with a reset.
  const leave = (): unknown => n % 200 < 100 ? socket.destroy() : socket.resetAndDestroy();
  return new Promise<void>((resolve, reject) => {
    let response = "";
    socket.removeAllListeners("data").removeAllListeners("close");
    socket.on("data", (text: string) => {
      response += text;
      if (kind === "left_stream" && response.includes("piece")) leave();
      else if (!isWhole(response)) return;
      else if (!response.includes(`${idOf(n)}\r\n`)) reject(new Error(`request ${n} was answered without its id`));
      else if (kind === "broken_stream") socket.destroy();
      else resolve();
    });
    socket.on("close", () => {
      if (kind === "left_early" || kind === "left_stream" || kind === "broken_stream") resolve();
      else reject(new Error(`request ${n} (${kind}) got no whole answer`));
    });
    socket.write(requestText(n), () => kind === "left_early" && setTimeout(leave, LEAVE_AFTER_MS));
  });
}

async function open(port: number): Promise<Socket> {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true }).setEncoding("latin1");
  await once(socket, "connect");
  // An error is followed by `close`, which `send` judges.
  return socket.on("error", () => {}).setTimeout(SILENCE_MS, () => socket.destroy());
}

/** Sends the requests numbered from `start` to below `end`. Rejects if one that should be answered is not. */
export async function sendAll(port: number, start: number, end: number): Promise<void> {
  let next = start;
  await Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    let socket: Socket | undefined;
    try {
      while (next < end) {
        const n = next++;
        if (!socket || socket.destroyed) socket = await open(port);
        await send(socket, n);
      }
    } finally {
      next = end;
      socket?.destroy();
    }
  }));
}
