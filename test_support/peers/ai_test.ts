import assert from "node:assert/strict";
import { test } from "node:test";
import * as sdk7 from "ai";
import * as sdk5 from "ai-5";
import * as mocks5 from "ai-5/test";
import * as sdk6 from "ai-6";
import * as mocks6 from "ai-6/test";
import * as mocks7 from "ai/test";
import { z } from "zod";
import { withWide } from "../../integrations/ai.ts";
import { recording, sleep, until } from "../events.ts";
import { conventional } from "./conventional.ts";

const later = {
  usage: (input: number, output: number, cacheRead = 0) => ({
    inputTokens: { total: input, noCache: input - cacheRead, cacheRead, cacheWrite: undefined },
    outputTokens: { total: output, text: output, reasoning: undefined },
  }),
  reason: (unified: string) => ({ unified, raw: "raw" }),
};
const VERSIONS = [
  { name: "7", sdk: sdk7, Language: mocks7.MockLanguageModelV4, Embedding: mocks7.MockEmbeddingModelV4, ...later },
  { name: "6", sdk: sdk6, Language: mocks6.MockLanguageModelV3, Embedding: mocks6.MockEmbeddingModelV3, ...later },
  {
    name: "5",
    sdk: sdk5,
    Language: mocks5.MockLanguageModelV2,
    Embedding: mocks5.MockEmbeddingModelV2,
    usage: (inputTokens: number, outputTokens: number, cachedInputTokens = 0) => ({
      inputTokens,
      outputTokens,
      cachedInputTokens,
    }),
    reason: (reason: string) => reason,
  },
];

const prices = { "mock-model-id": { input: 3, output: 15, cacheRead: 0.3 } };
const TOOL_CALL = { type: "tool-call", toolCallId: "c1", toolName: "weather", input: '{"city":"Oslo","apiKey":42}' };
const prompt = "What is the weather for ada@example.com?";

for (const { name, sdk, Language, Embedding, usage, reason } of VERSIONS) {
  const tools = { weather: sdk.tool({ inputSchema: z.object({ city: z.string() }), execute: () => "Rain" }) };
  const loop = { prompt, tools, stopWhen: sdk.stepCountIs(3) };
  const first = { usage: usage(1000, 20), finishReason: reason("tool-calls") };
  const second = { usage: usage(1200, 80, 1000), finishReason: reason("stop") };
  const textParts = [
    { type: "text-start", id: "t" },
    { type: "text-delta", id: "t", delta: "It " },
    { type: "text-delta", id: "t", delta: "rains" },
    { type: "text-end", id: "t" },
  ];
  const isSecondStep = (options) => options.prompt.at(-1).role === "tool";

  /** Calls a tool, and then answers. A stream moves the clock by 10 ms with each part. */
  const setUp = (options = {}) => {
    let now = 0;
    const wide = recording({ clock: { now: () => 0, monotonic: () => now } });
    const mock = new Language({
      doGenerate: (options) =>
        Promise.resolve({
          warnings: [],
          ...isSecondStep(options)
            ? { ...second, content: [{ type: "text", text: "It rains" }], response: { modelId: "mock-2026" } }
            : { ...first, content: [TOOL_CALL] },
        }),
      doStream(options) {
        const parts = isSecondStep(options)
          ? [{ type: "response-metadata", modelId: "mock-2026" }, ...textParts, { type: "finish", ...second }]
          : [{ type: "stream-start", warnings: [] }, TOOL_CALL, { type: "finish", ...first }];
        const pull = async (controller) => {
          await sleep(1);
          if (!parts.length) return controller.close();
          now += 10;
          controller.enqueue(parts.shift());
        };
        return Promise.resolve({ stream: new ReadableStream({ pull }, { highWaterMark: 0 }) });
      },
    });
    return { wide, model: withWide(mock, { instance: wide.wide, prices, ...options }) };
  };

  const SUMS = {
    provider: "mock-provider",
    model: "mock-2026",
    calls: 2,
    input_tokens: 2200,
    output_tokens: 100,
    cache_read_tokens: 1000,
    // 1,200 fresh tokens at 3, 1,000 cached at 0.3 and 100 at 15, a million.
    cost: 0.0054,
    finish_reason: "stop",
    tool_calls: ["weather"],
  };

  test(`AI SDK ${name}: generateText is summed over its tool steps, with no prompt`, async () => {
    const { wide, model } = setUp();
    const { text } = await wide.withLogger("chat", () => sdk.generateText({ model, ...loop }));
    const { steps, ...sums } = conventional(wide.events[0]).ai;
    assert.deepEqual([text, sums], ["It rains", SUMS]);
    assert.deepEqual(steps.map((step) => [step.finish_reason, step.cost]), [["tool-calls", 0.0033], ["stop", 0.0021]]);
    assert.doesNotMatch(wide.lines[0], /Oslo|rains|What is/);
  });

  test(`AI SDK ${name}: streamText is too, with the time to the first token`, async () => {
    const { wide, model } = setUp();
    assert.equal(await wide.withLogger("chat", () => textOf(sdk.streamText({ model, ...loop }))), "It rains");
    const { steps, ...sums } = conventional(wide.events[0]).ai;
    assert.deepEqual(sums, { ...SUMS, time_to_first_token_ms: 20 });
    assert.deepEqual(steps.map((step) => [step.time_to_first_token_ms, step.duration_ms]), [[20, 30], [30, 60]]);
    assert.deepEqual(wide.events[0].timings, { ai: 90 });
  });

  test(`AI SDK ${name}: one wrapped model serves concurrent events`, async () => {
    const { wide, model } = setUp();
    await Promise.all([1, 2, 3, 4].map((times) =>
      wide.withLogger(`${times}`, async () => {
        for (let time = 0; time < times; time++) await textOf(sdk.streamText({ model, ...loop }));
      })
    ));
    assert.deepEqual(wide.events.map(({ operation, ai }) => ai.calls / operation), [2, 2, 2, 2]);
  });

  test(`AI SDK ${name}: prompts, answers and tool inputs are logged on request, redacted`, async () => {
    const { wide, model } = setUp({ prompts: true });
    await wide.withLogger("chat", () => sdk.generateText({ model, ...loop }));
    await wide.withLogger("chat", () => textOf(sdk.streamText({ model, ...loop })));
    for (const { ai: { steps } } of wide.events.map(conventional)) {
      assert.equal(steps[0].prompt[0].content[0].text, "What is the weather for [REDACTED]?");
      assert.deepEqual([steps[0].tool_inputs, steps[1].text], [[{ city: "Oslo", apiKey: "[REDACTED]" }], "It rains"]);
    }
  });

  test(`AI SDK ${name}: a failure that the SDK retries is counted, and is not the event's error`, async () => {
    const wide = recording();
    const failures = [
      new sdk.APICallError({ message: prompt, statusCode: 429, responseHeaders: { "retry-after-ms": "1" } }),
    ];
    const doGenerate = () =>
      failures.length ? Promise.reject(failures.pop()) : Promise.resolve({ ...second, content: [], warnings: [] });
    const model = withWide(new Language({ doGenerate, modelId: "constructor" }), { instance: wide.wide, prices });
    await wide.withLogger("chat", () => sdk.generateText({ model, prompt }));
    const { outcome, ai } = conventional(wide.events[0]);
    assert.deepEqual([outcome, ai.calls, ai.failed_calls, ai.unpriced_calls, ai.cost], ["ok", 2, 1, 1, undefined]);
    assert.deepEqual([ai.steps[0].error, ai.steps[0].status], ["AI_APICallError", 429]);
    assert.doesNotMatch(wide.lines[0], /What is/);
  });

  test(`AI SDK ${name}: a stream that fails, breaks or is aborted is one step that says so`, async () => {
    const wide = recording();
    const endings = {
      part: (stream) => [stream.enqueue({ type: "error", error: new RangeError("Overloaded") }), stream.close()],
      broken: (stream) => stream.error(new TypeError("Reset")),
      abort: (stream, aborter) => [aborter.abort(), stream.error(aborter.signal.reason)],
    };
    for (const end of Object.values(endings)) {
      const aborter = new AbortController();
      const start = (stream) => {
        for (const part of textParts.slice(0, 2)) stream.enqueue(part);
        setTimeout(end, 20, stream, aborter);
      };
      const mock = new Language({ doStream: () => Promise.resolve({ stream: new ReadableStream({ start }) }) });
      const model = withWide(mock, { instance: wide.wide });
      const call = { model, prompt, abortSignal: aborter.signal, onError() {} };
      await wide.withLogger("chat", () => textOf(sdk.streamText(call)).catch(() => {}));
    }
    assert.deepEqual(wide.events.map(({ ai }) => [ai.calls, ai.finish_reason, ai.steps[0].error]), [
      [1, "error", "RangeError"],
      [1, "error", "TypeError"],
      [1, "aborted", undefined],
    ]);
  });

  test(`AI SDK ${name}: a call after its event, or outside any, is one event of its own`, async () => {
    const wide = recording(), { promise: answer, resolve } = Promise.withResolvers();
    const model = withWide(new Language({ doGenerate: () => answer }), { instance: wide.wide });
    let reading;
    await wide.withLogger("chat", async (log) => {
      log.set({ ai: "mine" });
      reading = sdk.generateText({ model, prompt });
      await until(() => model.doGenerateCalls.length);
    });
    resolve({ ...first, content: [], warnings: [] });
    await reading;
    await sdk.generateText({ model, prompt });
    assert.deepEqual(wide.events.map(({ late, ai }) => [late, ai.model, ai.input_tokens, ai.value]), [
      [undefined, "mock-model-id", undefined, "mine"],
      [true, "mock-model-id", 1000, undefined],
      [undefined, "mock-model-id", 1000, undefined],
    ]);
  });

  test(`AI SDK ${name}: embeddings add to the same sums, on a logger that is not the current one`, async () => {
    const wide = recording(), log = wide.createLogger();
    const doEmbed = () => Promise.resolve({ embeddings: [[1]], usage: { tokens: 500 }, warnings: [] });
    const mock = new Embedding({ doEmbed, modelId: "small", maxEmbeddingsPerCall: 1 });
    const model = withWide(mock, { log, prices: { "mock-provider/small": { input: 0.02 } } });
    await sdk.embedMany({ model, values: ["a", "b", "c"] });
    log.emit();
    const { ai } = conventional(wide.events[0]);
    assert.deepEqual([ai.calls, ai.input_tokens, ai.cost], [3, 1500, 0.00003]);
  });
}

async function textOf({ textStream }): Promise<string> {
  let text = "";
  for await (const piece of textStream) text += piece;
  return text;
}

test("a model's id and a wrong price are refused, with the fix", () => {
  assert.throws(() => withWide("openai/gpt-5"), /pass gateway\("the\/id"\)/);
  assert.equal(withWide(sdk7.gateway("openai/gpt-5")).modelId, "openai/gpt-5");
  assert.throws(
    () => withWide(new mocks7.MockLanguageModelV4(), { prices: { a: { output: 1 } } }),
    /\["a"\].input must/,
  );
});
