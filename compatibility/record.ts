// `npm run api` adds what is new to the snapshot. It takes nothing out.
import { readFileSync, writeFileSync } from "node:fs";
import { install } from "../scripts/install.mjs";

install("cli");
const { SNAPSHOT, surface } = await import("./surface.ts");
const lines = new Set([...readFileSync(SNAPSHOT, "utf8").split("\n").filter(Boolean), ...surface()]);
writeFileSync(SNAPSHOT, `${[...lines].sort().join("\n")}\n`);
