import { BUN as bun, DENO as deno } from "../../scripts/runtimes.ts";
import type { Port } from "../runner/port.ts";

const denoServer = [deno, "run", "--allow-net=127.0.0.1", "--allow-env"];
const driver = "conformance/typescript/driver.ts";
const hono = "conformance/typescript/hono.ts";

export default {
  drivers: [
    { name: "deno", command: [deno, "run", driver] },
    { name: "bun", command: [bun, driver] },
    { name: "node", command: ["node", "--import", "tsx", driver] },
  ],
  servers: [
    {
      name: "deno-serve",
      runtime: "deno",
      command: [...denoServer, "conformance/typescript/deno_serve.ts"],
      lacks: ["route-template"],
    },
    { name: "bun-serve", runtime: "bun", command: [bun, "conformance/typescript/bun_serve.ts"] },
    { name: "hono-deno", runtime: "deno", command: [...denoServer, hono] },
    { name: "hono-bun", runtime: "bun", command: [bun, hono] },
  ],
} satisfies Port;
