// The Node package against the stub of @grpc/proto-loader. clients.sh runs it.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { Client } from "ahpack";

const SERVER = process.env.AHPACK_SERVER;
const BATCH = 8192;
const ROUNDS = 9;

let seed = 1;
const SIZES = Array.from({ length: 2e6 }, () => 1 + ((seed = (seed * 48271) % 0x7fffffff) % 8192));
const FEWER = SIZES.slice(0, 500_000);
const LABELS = FEWER.map((_, i) => `prompt-${i}`);

const definition = loadSync("ahpack/v1/packing.proto", { includeDirs: ["proto"], longs: Number });
const { PackingService } = grpc.loadPackageDefinition(definition).ahpack.v1;
const stub = new PackingService(SERVER, grpc.credentials.createInsecure());
const client = new Client(SERVER);

function* requests(session, sizes, labels) {
  for (let offset = 0; offset < sizes.length; offset += BATCH) {
    const part = (values) => values?.slice(offset, offset + BATCH);
    yield { sessionId: session.id, offset, sizes: part(sizes), labels: part(labels) };
  }
}

async function gather(replies) {
  const bins = [];
  for await (const reply of replies) bins.push(...reply.bins);
  return bins;
}

const bare = (...input) => gather(Readable.from(requests(...input)).pipe(stub.pack()));
const pack = (session, sizes, labels) => session.pack(sizes, { labels });
const stream = (session, sizes) => gather(session.packStream(sizes));

async function compare(title, ours, sizes, labels, target = "≥ 0.7×") {
  const times = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const answers = [];
    for (const [i, run] of [ours, bare].entries()) {
      const session = await client.session({ capacity: 8192, policy: "ah" });
      const start = performance.now();
      const bins = await run(session, sizes, labels);
      times[i].push(performance.now() - start);
      answers.push([bins.length, bins.slice(-1000)]);
      await session.delete();
    }
    assert.deepEqual(...answers);
  }
  const [a, b] = times.map((ms) => sizes.length / ms.sort((x, y) => x - y)[ROUNDS >> 1] / 1000);
  const cells = [
    title,
    `${a.toFixed(2)} against ${b.toFixed(2)}`,
    `${(a / b).toFixed(2)}×`,
    target,
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

await compare("Node, `pack` of an array", pack, SIZES);
await compare("Node, `pack` with labels", pack, FEWER, LABELS);
await compare("Node, `packStream` of single items", stream, FEWER, undefined, "");
await client.close();
stub.close();
