import { join } from "node:path";
import { type Port, ROOT } from "../runner/port.ts";

// The binaries themselves: what stands in node_modules/.bin may be a wrapper, which signals would stop at.
const deno = join(ROOT, "node_modules/deno/deno");
const bun = join(ROOT, "node_modules/bun/bin/bun.exe");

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
