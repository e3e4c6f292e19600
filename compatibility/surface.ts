/**
 * All that a program can be written against, a line each: exports, fields of the event, flags and tools.
 *
 * @module
 */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { FILTERS, TOOLS } from "../cli/mcp/tools.ts";
import { program } from "../cli/program.ts";
import { ROOT } from "../scripts/install.mjs";
import { DENO } from "../scripts/runtimes.ts";

export const SNAPSHOT: string = join(ROOT, "compatibility/api.txt");

const readJson = (path: string) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));

function denoDoc(...args: string[]): string {
  const env = { ...process.env, NO_COLOR: "1" };
  return execFileSync(DENO, ["doc", "--quiet", ...args], { cwd: ROOT, encoding: "utf8", env, maxBuffer: 2 ** 26 });
}

/** `deno doc` prints a declaration, its comment, and then its members, each of which has its comment further in. */
function declarationsOf(file: string): string[] {
  const symbols = denoDoc(file).split(/^Defined in .*\n\n/m).slice(1);
  return symbols.flatMap((text) => {
    const [declaration] = text.split("\n", 1);
    if (declaration.startsWith("private ")) return [];
    const [, name] = /^(?:interface|class) (\w+)/.exec(declaration) ?? [];
    const members = name
      ? text.matchAll(/^ {2}((?:readonly |get |static )*(?:\[.*?]|\w*)\??[:(<].*)((?:\n+ {4}.*)*)/gm)
      : [];
    return [
      declaration,
      ...[...members].filter(([, , comment]) => !comment.includes("@internal")).map(([, member]) =>
        `${name}: ${member}`
      ),
    ];
  });
}

/** The parts of `deno doc --json` that are read here. */
interface Definition {
  params?: { kind: string }[];
  constructors?: Definition[];
  methods?: { name: string; functionDef?: Definition }[];
}
type Documented = { name: string; declarations: { declarationKind: string; def?: Definition }[] };

/** The printed signatures do not show that a parameter has a default, and so may be left out. */
function defaultsOf(file: string): string[] {
  const within = (name: string, { params = [], constructors = [], methods = [] }: Definition = {}): string[] => [
    ...params.flatMap(({ kind }, index) => kind === "assign" ? `${name}: parameter ${index + 1} has a default` : []),
    ...constructors.flatMap((constructor) => within(name, constructor)),
    ...methods.flatMap((method) => within(`${name}.${method.name}`, method.functionDef)),
  ];
  const modules = Object.values<{ symbols: Documented[] }>(JSON.parse(denoDoc("--json", file)).nodes);
  return modules.flatMap(({ symbols }) => symbols).flatMap(({ name, declarations }) =>
    declarations.flatMap(({ declarationKind, def }) => declarationKind === "export" ? within(name, def) : [])
  );
}

/** The parts of a JSON Schema that are read here. */
interface Schema {
  type?: string;
  $ref?: string;
  const?: unknown;
  enum?: unknown[];
  required?: string[];
  items?: Schema;
  properties?: Record<string, Schema>;
}

function fieldsOf({ properties = {}, required = [] }: Schema, prefix: string): string[] {
  return Object.entries(properties).flatMap(([name, schema]) => {
    const type = schema.const ?? schema.enum?.join(" | ") ?? schema.type ?? schema.$ref ?? "any";
    const inner = fieldsOf(schema.items ?? schema, `${prefix}${name}${schema.items ? "[]" : ""}.`);
    return [`${prefix}${name}${required.includes(name) ? "" : "?"}: ${type}`, ...inner];
  });
}

export function surface(): string[] {
  const lines = [
    ...Object.entries<string>(readJson("deno.json").exports)
      // Only the code that the Nitro module generates imports this.
      .filter(([path]) => path !== "./nitro/runtime")
      .flatMap(([path, file]) =>
        [...declarationsOf(file), ...defaultsOf(file)].map((line) => `@x/wide${path.slice(1)}  ${line}`)
      ),
    ...["event", "error", "problem", "conventions"].flatMap((name) =>
      fieldsOf(readJson(`schema/${name}.schema.json`), `${name}  `)
    ),
    ...program.commands.flatMap((command) =>
      [command.usage(), ...command.options.map(({ flags }) => flags)].map((line) => `wide ${command.name()}  ${line}`)
    ),
    ...Object.entries(TOOLS).flatMap(([tool, { input }]) =>
      Object.keys({ ...input.shape, ...FILTERS }).map((name) => `wide mcp  ${tool}(${name})`)
    ),
  ];
  return [...new Set(lines)].sort();
}
