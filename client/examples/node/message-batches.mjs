// Sends the lines of standard input in batches of at most 1,000 bytes, 5 messages and 2 seconds.
// Usage: node message-batches.mjs [HOST:PORT]
// ahpack gets only sizes and labels. A service that must survive a crash keeps the messages in its
// own store, and names its session.
import { createInterface } from "node:readline";
import { Client } from "ahpack";

const client = new Client(process.argv[2]);
const session = await client.session({
  capacity: 1000,
  maxItemsPerBin: 5,
  maxWaitMs: 2000,
  dropShipped: true,
  expireAfterMs: 86_400_000,
});
const waiting = new Map();

async function* messages() {
  let count = 0;
  for await (const line of createInterface({ input: process.stdin })) {
    const [label, message] = [String(count++), Buffer.from(`${line}\n`)];
    waiting.set(label, message);
    yield { size: message.length, label };
  }
}

async function produce() {
  // Each batch that comes back is durable, so this is where a queue's messages would be confirmed.
  for await (const batch of session.packStream(messages())) void batch;
  await session.finish();
}

async function send() {
  for await (const { labels } of session.watch({ consumer: "sender" })) {
    const batch = labels.map((label) => waiting.get(label));
    console.log(`${batch.length} messages, ${Buffer.concat(batch).length} bytes`);
    for (const label of labels) waiting.delete(label);
  }
}

await Promise.all([produce(), send()]);
await session.delete();
await client.close();
