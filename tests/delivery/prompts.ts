// The first example of docs/clients.md, with what it leaves to the reader.
import assert from "node:assert/strict";
import { Client, type Policy } from "ahpack";

const lengths = Array.from({ length: 1000 }, (_, i) => 1 + ((i * 997) % 4000));
const ids = lengths.map((_, i) => `prompt-${i}`);
const shipped: string[] = [];

async function ship(labels: string[]): Promise<void> {
  shipped.push(...labels);
  // The last bins come only through maxWaitMs.
  if (shipped.length === ids.length) await session.finish();
}

const client = new Client(process.argv[2]);
const session = await client.session("prompts", {
  capacity: 8192,
  maxOpenBins: 8,
  maxWaitMs: 2000,
});
const bins = await session.pack(lengths, { labels: ids });
for await (const bin of session.watch({ consumer: "trainer" })) await ship(bin.labels);

const { consumers, policy } = await session.info();
await client.close();
assert.deepEqual(shipped.sort(), ids.sort());
assert.deepEqual(consumers, [{ name: "trainer", nextSequence: Math.max(...bins) + 1, lag: 0 }]);
assert.equal(policy, "guarded-forecast" satisfies Policy);
// @ts-expect-error The types must have come with the package.
assert.notEqual(policy, "best-guess" satisfies Policy);
console.log(`${shipped.length} prompts shipped`);
