// Times one contender on one workload: <contender> <workload> <warm-up events> <timed events>.
import process from "node:process";
import { CONTENDERS } from "./contenders.ts";
import { pace } from "./pace.ts";
import { WORKLOADS } from "./workloads.ts";

const [name, workload, warmUp, timed] = process.argv.slice(2);
const { emit, finish } = await CONTENDERS[name](WORKLOADS[workload]);
await pace(0, +warmUp, emit, finish);
console.error(JSON.stringify(await pace(+warmUp, +warmUp + +timed, emit, finish)));
