import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { printTable, type Section, whole } from "../section.ts";

/** The size of `initLogger` and `createLogger`, bundled, minified and gzipped. */
export default (async () => {
  const rows = [];
  for (const [name, from] of [["wide", "../../core/mod.ts"], ["evlog", "evlog"]]) {
    const { outputFiles: [{ contents }] } = await build({
      stdin: {
        contents: `export { createLogger, initLogger } from "${from}";`,
        resolveDir: fileURLToPath(new URL(".", import.meta.url)),
      },
      bundle: true,
      minify: true,
      format: "esm",
      external: ["node:*"],
      write: false,
    });
    rows.push([name, whole(contents.length), whole(gzipSync(contents, { level: 9 }).length)]);
  }
  printTable(["bytes", "minified", "and gzipped"], rows);
}) satisfies Section;
