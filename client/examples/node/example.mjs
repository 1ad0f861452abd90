// Streams items with offsets, resumes, queries a bin and verifies the ratio.
// Usage: node example.mjs [HOST:PORT]
import { setTimeout } from "node:timers/promises";
import { fileURLToPath, URL } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

const SIZES = [34, 60, 45, 45, 20, 70, 2, 25];
const BATCH = 3;
const ATTEMPTS = 10;

// Capacities and bins stay below 2^53, so a Number holds them exactly.
const { v1 } = grpc.loadPackageDefinition(
  loadSync(["ahpack/v1/packing.proto", "ahpack/v1/analysis.proto"], {
    includeDirs: [fileURLToPath(new URL("../../../proto", import.meta.url))],
    longs: Number,
    defaults: true,
  }),
).ahpack;
const server = process.argv[2] ?? "127.0.0.1:50051";
const packing = new v1.PackingService(
  server,
  grpc.credentials.createInsecure(),
);
const analysis = new v1.AnalysisService(
  server,
  grpc.credentials.createInsecure(),
);
const call = (method, request) => promisify(method).call(packing, request);

// Resumes after the last answer. Offsets make it safe to send a batch again.
async function pack(session) {
  const bins = [];
  const routing = new grpc.Metadata();
  routing.set("ahpack-session", session.id);
  for (let attempt = 1; ; attempt++) {
    const stream = packing.pack(routing);
    for (let offset = bins.length; offset < SIZES.length; offset += BATCH) {
      stream.write({
        sessionId: session.id,
        sessionUid: session.uid,
        producer: "example",
        offset,
        sizes: SIZES.slice(offset, offset + BATCH),
      });
    }
    stream.end();
    try {
      for await (const reply of stream) bins.push(...reply.bins);
      return bins;
    } catch (error) {
      if (error.code !== grpc.status.UNAVAILABLE || attempt === ATTEMPTS)
        throw error;
      await setTimeout(200 * attempt);
    }
  }
}

const { session } = await call(packing.createSession, {
  sessionId: "node-example",
  capacity: 100,
});
for (const [i, bin] of (await pack(session)).entries()) {
  console.log(`size ${SIZES[i]} goes to bin ${bin}`);
}

const { bin } = await call(packing.getBin, { sessionId: session.id, bin: 0 });
console.log(`bin 0 has load ${bin.load}`);

for await (const { verdict } of analysis.verifyRatio({ claim: "1.57829" })) {
  if (verdict)
    console.log("1.57829 is", verdict.proved ? "proved" : "not proved");
}
