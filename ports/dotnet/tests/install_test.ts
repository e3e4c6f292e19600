// Packs the packages, and runs the README's programs and a native one against them, in new projects outside the checkout.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { ROOT } from "../../../scripts/install.mjs";
import { wideCommand } from "../../../scripts/cli.ts";
import { succeed } from "../../../scripts/suite.ts";
import { dotnet, DOTNET_PORT } from "../../../scripts/toolchains/dotnet.ts";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const [web, script, catalog, calls, hosted, settings, ...untried] = [
  ...readFileSync(join(DOTNET_PORT, "README.md"), "utf8").matchAll(/```csharp\n(.*?)```/gs),
]
  .map(([, code]) => code);
assert.deepEqual(untried, [], "Each of the README's samples needs a test here");
const home = mkdtempSync(join(tmpdir(), "wide-dotnet-"));
const [feed, installed] = [join(home, "feed"), join(home, "installed")];

before(() => dotnet(["pack", "Wide.slnx", "--no-build", "--output", feed]));
after(() => rmSync(home, { recursive: true }));

/** Lays out a new project that has one package, and gives its folder. */
function layOut(name: string, sdk: string, dependency: string, code: string, properties = ""): string {
  const cwd = join(home, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "Program.cs"), code);
  writeFileSync(
    join(cwd, `${name}.csproj`),
    `<Project Sdk="${sdk}">
      <PropertyGroup>
        <TargetFramework>net10.0</TargetFramework><OutputType>Exe</OutputType><Nullable>enable</Nullable>
        <ImplicitUsings>enable</ImplicitUsings><TreatWarningsAsErrors>true</TreatWarningsAsErrors>${properties}
      </PropertyGroup>
      <ItemGroup><PackageReference Include="${dependency}" Version="[${version}]" /></ItemGroup>
    </Project>`,
  );
  return cwd;
}

/** Builds such a project, and gives its program. */
async function create(name: string, sdk: string, dependency: string, code: string): Promise<string> {
  const cwd = layOut(name, sdk, dependency, code);
  // A folder of its own, or an earlier build of the same version would be taken from the machine's cache.
  await dotnet(["build", "--source", feed, "--output", "out"], { cwd, env: { NUGET_PACKAGES: installed } });
  return join(cwd, "out", `${name}.dll`);
}

test("Wide installs with its documentation and without ASP.NET Core, and runs the README's script", async () => {
  const uncalled = `\nAction<WideOptions> configure = options => {\n${settings}};\n`;
  const program = await create("script", "Microsoft.NET.Sdk", "Wide", script + catalog + calls + uncalled);
  assert.doesNotMatch(readFileSync(program.replace(/dll$/, "runtimeconfig.json"), "utf8"), /AspNetCore/);
  for (const file of ["README.md", "lib/net10.0/Wide.xml"]) {
    assert.ok(existsSync(join(installed, "wide", version, file)));
  }

  const events = (await dotnet([program])).trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(
    events.map((event) => event.rows ?? event.removed ?? event.message ?? event.calls?.mail.count ?? event.invoice),
    [2, 3, "Done", "cart.sold_out", 1, "i_1"],
  );
  assert.equal(events[5].request_id, events[4].request_id);
});

test("Wide.AspNetCore installs, and serves the README's application", { timeout: 300_000 }, async () => {
  const program = await create(
    "web",
    "Microsoft.NET.Sdk.Web",
    "Wide.AspNetCore",
    web.replace("var app", `${hosted}$&`),
  );
  const server = spawn("dotnet", [program, "--urls=http://127.0.0.1:0"], {
    cwd: home,
    env: { PATH: process.env.PATH },
    stdio: ["ignore", "pipe", "inherit"],
    timeout: 120_000,
  });
  const ended = once(server, "close");
  try {
    let problem, request, job;
    for await (const line of createInterface({ input: server.stdout })) {
      const event = JSON.parse(line);
      if (event.address) problem = await (await fetch(`${event.address}/checkout`, { method: "POST" })).json();
      if (event.http) request = event;
      if (event.operation) job = event;
      if (request && job) break;
    }
    assert.deepEqual(request.http, { method: "POST", path: "/checkout", route: "/checkout", status: 402 });
    assert.deepEqual(request.user, { id: "u_1", email: "[REDACTED]" });
    assert.deepEqual([problem.fix, problem.request_id], ["Try another card", request.request_id]);
    assert.deepEqual([job.operation, job.expired], ["expire-carts", 12]);
  } finally {
    server.stdout.resume();
    server.kill();
    await ended;
  }
});

test("An application publishes as Native AOT with no warning, loses no property, and its log files are found", async () => {
  const source = join(DOTNET_PORT, "published");
  const properties = `<PublishAot>true</PublishAot><InvariantGlobalization>true</InvariantGlobalization>
    <NativeDebugSymbols>false</NativeDebugSymbols><RestoreAdditionalProjectSources>${feed}</RestoreAdditionalProjectSources>`;
  const code = readFileSync(join(source, "Program.cs"), "utf8");
  const cwd = layOut("native", "Microsoft.NET.Sdk.Web", "Wide.AspNetCore", code, properties);
  copyFileSync(join(source, "appsettings.json"), join(cwd, "appsettings.json"));
  assert.doesNotMatch(
    await dotnet(["publish", "--output", "out"], { cwd, env: { NUGET_PACKAGES: installed } }),
    /warning/i,
  );
  assert.ok(!existsSync(join(cwd, "out/native.dll")));
  assert.equal(await succeed([join(cwd, "out/native")], { cwd }), "");

  const logs = join(cwd, ".wide/logs");
  const events = readdirSync(logs).filter((name) => name.endsWith(".jsonl"))
    .flatMap((name) => readFileSync(join(logs, name), "utf8").trim().split("\n").map((line) => JSON.parse(line)));
  assert.deepEqual(events.map(({ service }) => service).sort(), ["native", "prices"]);
  const [job, { user, cart, pair, counts, headers, plan, error, parent_span_id }] = events.sort((a, b) =>
    a.service.localeCompare(b.service)
  );
  assert.deepEqual({ user, cart, pair, counts, headers, plan, cause: error.cause }, {
    user: { id: 7, email: "[REDACTED]", pin: "[REDACTED]", since: "2026-03-03" },
    cart: { Items: [{ Name: "tea", Count: 2 }], plan: "Pro", Total: "450 cents" },
    pair: { Item1: 1, Item2: "a" },
    counts: { Free: 1 },
    headers: { Authorization: "[REDACTED]", Accept: ["a"] },
    plan: "Free",
    cause: { name: "StockException", message: "None left", internal: { Warehouse: "north" } },
  });
  assert.deepEqual(
    [job.calls.steps[0].name, job.span_id, job.answer.data, job.foreign],
    ["GET /prices/:id", parent_span_id, { left: 0 }, "[Trimmed RequestTimeoutPolicy]"],
  );
  assert.match(await succeed(["node", wideCommand(), "errors"], { cwd }), /Sold out/);
});
