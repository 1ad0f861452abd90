// The driver of the Node client.
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { AhpackError, Client } from "ahpack";

const TIMES = new Set(["timeout", "retry_for", "stall_timeout", "max_wait", "expire_after"]);

let client;
let session;

const say = (line) => console.log(JSON.stringify(line));

function inNodeStyle([name, value]) {
  const camel = name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  return TIMES.has(name) ? [`${camel}Ms`, value * 1000] : [camel, value];
}

async function collect(values, pick) {
  const found = [];
  for await (const value of values) found.push(pick(value));
  return found;
}

async function* items(until) {
  for (let i = 0; i % 10 !== 0 || !existsSync(until); i++) {
    yield { size: 1 + ((i * 37) % 60), label: i };
    if (i % 10 === 9) await sleep(5);
  }
}

const commands = {
  async connect({ server, ...options }) {
    await client?.close();
    client = new Client(server, options);
  },
  session: async ({ id, ...settings }) => (session = await client.session(id, settings)).uid,
  get_session: async ({ id }) => (session = await client.getSession(id)).uid,
  pack: ({ sizes, ...options }) => session.pack(sizes, options),
  async produce({ until }) {
    for await (const { bins } of session.packStream(items(until))) say({ event: bins });
  },
  async watch({ failAt, ...options }) {
    for await (const bin of session.watch(options)) {
      if (bin.sequence === failAt) break;
      say({ event: bin });
    }
  },
  seal: ({ bins }) => (bins ? session.seal(bins) : session.sealAll()),
  finish: async () => void (await session.finish()),
  delete: () => session.delete(),
  delete_consumer: ({ name }) => session.deleteConsumer(name),
  retire_producer: ({ name }) => session.retireProducer(name),
  bin: async ({ index }) => (await session.bin(index)).items.map(({ label }) => label),
  bins: () => collect(session.bins({ contents: false }), ({ load }) => load),
  assignments: () => collect(session.assignments(), (a) => [a.item, a.size, a.bin, a.label]),
  sessions: () => collect(client.sessions(), ({ id }) => id),
  verify: async (options) => (await client.verifyRatio(options)).verdict.proved,
  audit: async () => (await session.audit()).holds,
  async assess() {
    const { optimumAtLeast, optimumAtMost } = await session.assess();
    return [optimumAtLeast, optimumAtMost];
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const { op, ...fields } = JSON.parse(line);
  try {
    const result = await commands[op](Object.fromEntries(Object.entries(fields).map(inNodeStyle)));
    say({ result: result ?? null });
  } catch (error) {
    if (!(error instanceof AhpackError)) throw error;
    const { code, reason, message, name, bins, nextOffset } = error;
    say({ error: { code, reason, message, kind: name, bins, next_offset: nextOffset ?? null } });
  }
}
await client?.close();
