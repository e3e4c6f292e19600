// Packs both packages, and runs the README's programs against them in new projects outside the checkout.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { ROOT } from "../../../scripts/install.mjs";
import { dotnet, DOTNET_PORT } from "../../../scripts/toolchains/dotnet.ts";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const [web, script, settings, ...untried] = [
  ...readFileSync(join(DOTNET_PORT, "README.md"), "utf8").matchAll(/```csharp\n(.*?)```/gs),
]
  .map(([, code]) => code);
assert.deepEqual(untried, [], "Each of the README's samples needs a test here");
const home = mkdtempSync(join(tmpdir(), "wide-dotnet-"));
const [feed, installed] = [join(home, "feed"), join(home, "installed")];

before(() => dotnet(["pack", "Wide.slnx", "--no-build", "--output", feed]));
after(() => rmSync(home, { recursive: true }));

/** Builds a new project that has one package, and gives its program. */
async function create(name: string, sdk: string, dependency: string, code: string): Promise<string> {
  const cwd = join(home, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "Program.cs"), code);
  writeFileSync(
    join(cwd, `${name}.csproj`),
    `<Project Sdk="${sdk}">
      <PropertyGroup>
        <TargetFramework>net10.0</TargetFramework><OutputType>Exe</OutputType><Nullable>enable</Nullable>
        <ImplicitUsings>enable</ImplicitUsings><TreatWarningsAsErrors>true</TreatWarningsAsErrors>
      </PropertyGroup>
      <ItemGroup><PackageReference Include="${dependency}" Version="[${version}]" /></ItemGroup>
    </Project>`,
  );
  // A folder of its own, or an earlier build of the same version would be taken from the machine's cache.
  await dotnet(["build", "--source", feed, "--output", "out"], { cwd, env: { NUGET_PACKAGES: installed } });
  return join(cwd, "out", `${name}.dll`);
}

test("Wide installs with its documentation and without ASP.NET Core, and runs the README's script", async () => {
  const uncalled = `\nAction<WideOptions> configure = options => {\n${settings}};\n`;
  const program = await create("script", "Microsoft.NET.Sdk", "Wide", script + uncalled);
  assert.doesNotMatch(readFileSync(program.replace(/dll$/, "runtimeconfig.json"), "utf8"), /AspNetCore/);
  for (const file of ["README.md", "lib/net10.0/Wide.xml"]) {
    assert.ok(existsSync(join(installed, "wide", version, file)));
  }

  const events = (await dotnet([program])).trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(events.map((event) => event.rows ?? event.removed ?? event.message), [2, 3, "Done"]);
});

test("Wide.AspNetCore installs, and serves the README's application", { timeout: 300_000 }, async () => {
  const program = await create("web", "Microsoft.NET.Sdk.Web", "Wide.AspNetCore", web);
  const server = spawn("dotnet", [program, "--urls=http://127.0.0.1:0"], {
    cwd: home,
    env: { PATH: process.env.PATH },
    stdio: ["ignore", "pipe", "inherit"],
    timeout: 120_000,
  });
  const ended = once(server, "close");
  try {
    let problem;
    for await (const line of createInterface({ input: server.stdout })) {
      const event = JSON.parse(line);
      if (event.address) problem = await (await fetch(`${event.address}/checkout`, { method: "POST" })).json();
      if (!event.http) continue;
      assert.deepEqual(event.http, { method: "POST", path: "/checkout", route: "/checkout", status: 402 });
      assert.deepEqual(event.user, { id: "u_1", email: "[REDACTED]" });
      assert.deepEqual([problem.fix, problem.request_id], ["Try another card", event.request_id]);
      return;
    }
    assert.fail("The server ended without the request's event");
  } finally {
    server.stdout.resume();
    server.kill();
    await ended;
  }
});
