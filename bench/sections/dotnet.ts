import { build, dotnet, program } from "../../scripts/toolchains/dotnet.ts";
import type { Section } from "../section.ts";

/** The .NET port against Serilog, by BenchmarkDotNet. The program checks the output of each, and prints the table. */
export default (async ({ isSmoke }) => {
  await build("bench");
  const [, ...args] = program("Wide.Benchmarks", ...isSmoke ? ["--smoke"] : []);
  console.log(await dotnet(args));
}) satisfies Section;
