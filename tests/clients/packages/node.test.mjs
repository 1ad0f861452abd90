// What is particular to the Node package. AHPACK_SERVER has the server's address.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { PassThrough } from "node:stream";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { AhpackError, Client, OutOfRangeError } from "ahpack";

const server = process.env.AHPACK_SERVER;
const BEST_FIT = { capacity: 100, policy: "best-fit" };

function withSession(name, body, settings = BEST_FIT) {
  test(name, async (context) => {
    const client = new Client(server);
    try {
      await body(await client.session(settings), client, context);
    } finally {
      await client.close();
    }
  });
}

async function all(values) {
  const found = [];
  for await (const value of values) found.push(value);
  return found;
}

withSession(
  "results are plain JavaScript",
  async (session, client) => {
    await session.pack([100, 7], { producer: "__proto__" });
    const info = await session.info();
    assert.equal(info.policy, "guarded-forecast");
    assert.equal(info.maxWaitMs, 3_600_001);
    assert.deepEqual(info.nextOffsets, new Map([["__proto__", 2]]));
    assert.deepEqual(info.sealCounts, [{ reason: "full", count: 1 }]);
    assert.ok(Math.abs(info.createTime - Date.now()) < 3_600_000);
    const [bin] = await all(session.bins({ state: "open" }));
    assert.deepEqual([bin.index, bin.state, bin.sealReason], [1, "open", undefined]);
    assert.equal(await client.isServing(), true);
    assert.equal((await client.serverInfo()).maxLabelBytes, 4096);
  },
  { capacity: 100n, maxWaitMs: 3_600_001 },
);

withSession("listed bins have all their items", async (session) => {
  await session.pack(new Uint8Array(150));
  assert.equal((await all(session.bins()))[0].items.length, 150);
});

withSession("a verification can be checked again", async (_, client) => {
  const parameters = await client.parameterSet("tuned");
  const first = await client.verifyRatio({ parameters, includeCertificate: true });
  assert.ok(JSON.parse(first.certificate));
  const witnesses = first.scenarios.map(({ witness }) => witness);
  const claim = first.verdict.bound.exact;
  assert.ok((await client.verifyRatio({ parameters: "tuned", witnesses, claim })).verdict.proved);
  assert.equal((await client.parameterSets())[1].name, "tuned");
});

withSession("pack takes typed arrays, bigints and iterables", async (session) => {
  await session.pack(Int32Array.of(1, 2), { labels: [7, 2n ** 64n] });
  await session.pack(BigInt64Array.of(3n), { labels: new Set(["c"]) });
  assert.deepEqual(await session.pack([]), []);
  assert.deepEqual(
    (await all(session.assignments())).map(({ size, label }) => `${size} ${label}`),
    ["1 7", "2 18446744073709551616", "3 c"],
  );
});

withSession("a bad item is found before any is packed", async (session) => {
  const good = Array(9000).fill(1);
  for (const [size, label, message] of [
    [2 ** 53, "", /the size 9007199254740992 is beyond 2\^53/],
    [2n ** 53n + 1n, "", /the size 9007199254740993 is beyond 2\^53/],
    [1.5, "", /the size 1.5 is not an integer/],
    [NaN, "", /the size NaN is not an integer/],
    ["1", "", /the size '1' is not an integer/],
    [1, 2 ** 60, /the label .* is beyond 2\^53/],
    [1, null, /the label null is not a string/],
    [1, "\ud800", /not valid Unicode/],
  ]) {
    await assert.rejects(session.pack([...good, size], { labels: [...good, label] }), message);
  }
  await assert.rejects(session.pack(Array(2)), /the size undefined/);
  assert.equal((await session.info()).itemCount, 0);
});

withSession(
  "a number from the server that is too large fails loudly",
  async (session) => {
    const data = JSON.stringify({ sessionId: session.id, sizes: ["9007199254740993"] });
    const url = `http://${server}/ahpack.v1.PackingService/PackBatch`;
    const flags = ["--schema", "proto", "--protocol", "grpc", "--http2-prior-knowledge"];
    execFileSync("node_modules/.bin/buf", ["curl", ...flags, "--data", data, url]);
    await assert.rejects(all(session.assignments()), /9007199254740993 is beyond 2\^53/);
    await assert.rejects(all(session.watch()), /9007199254740993 is beyond 2\^53/);
    assert.equal((await session.info()).totalSize.exact, "9007199254740993");
  },
  { ...BEST_FIT, oversizeRule: "own-bin" },
);

withSession("bad arguments say what is wrong", async (session, client) => {
  for (const [message, call] of [
    [/1 labels for 2 sizes/, () => session.pack([1, 2], { labels: ["a"] })],
    [/one entry for each item/, () => session.pack([1, 2], { labels: "ab" })],
    [/no option 0/, () => session.pack([1], ["a"])],
    [/name the producer too/, () => session.pack([1], { offset: 0 })],
    [/no option maxWait$/, () => client.session({ capacity: 1, maxWait: 2 })],
    [/the capacity .* is beyond/, () => client.session({ capacity: 2 ** 53 })],
    [/1.5 is not an integer/, () => client.session({ capacity: 9, sealAt: 1.5 })],
    [/use one of .*best-fit/, () => client.session({ capacity: 1, policy: "bestfit" })],
    [/needs settings/, () => client.session("a")],
    [/no option from$/, () => session.watch({ from: 1 }).next()],
    [/must be HOST:PORT/, () => new Client("http://127.0.0.1:1")],
    [/one word of ASCII/, () => new Client(server, { token: "a\n" })],
    [/both tlsCert and tlsKey/, () => new Client(server, { tlsCert: "x" })],
    [/not a PEM file/, () => new Client(server, { tlsCa: "package.json" })],
  ]) {
    await assert.rejects(async () => call(), message);
  }
  await assert.rejects(session.pack([1], { producer: "p", offset: 3 }), OutOfRangeError);
});

withSession("a quiet source holds nothing back", async (session) => {
  const source = new PassThrough({ objectMode: true });
  const batches = session.packStream(source);
  source.write({ size: 100, label: "a" });
  const first = { sizes: [100], labels: ["a"], bins: [0], sealedBins: [0] };
  assert.deepEqual((await batches.next()).value, first);
  source.end(5);
  assert.deepEqual(await all(batches), [{ sizes: [5], labels: [""], bins: [1], sealedBins: [] }]);
});

withSession("an endless source is read only so far ahead, and is closed", async (session) => {
  let count = 0;
  let closed = false;
  function* endless() {
    try {
      for (; ; count++) yield 0;
    } finally {
      closed = true;
    }
  }
  const batches = session.packStream(endless());
  await batches.next();
  await batches.return();
  await sleep(0);
  assert.ok(closed && count <= 40 * 8192);
});

withSession("a failing source keeps what it gave", async (session) => {
  await assert.rejects(all(session.packStream([1, 2, 0.5])), /0.5 is not an integer/);
  assert.equal((await session.info()).itemCount, 2);
});

withSession("a long stream changes its name", async (session, _, context) => {
  const source = new PassThrough({ objectMode: true });
  const batches = session.packStream(source);
  source.write(1);
  await batches.next();
  const later = Date.now() + 700_000;
  context.mock.method(Date, "now", () => later);
  source.write(1);
  await batches.next();
  const { nextOffsets, itemCount } = await session.info();
  assert.deepEqual([[...nextOffsets.values()], itemCount], [[1], 2]);
  await batches.return();
});

withSession("a signal ends a watch and a stream that are waiting", async (session) => {
  await session.pack([100, 100]);
  const signal = AbortSignal.timeout(1000);
  const source = new PassThrough({ objectMode: true });
  const loops = [session.watch({ consumer: "c", signal }), session.packStream(source, { signal })];
  await Promise.all(loops.map((loop) => assert.rejects(all(loop), /abort/)));
});

withSession("closing ends a watch", async (session, client) => {
  await session.pack([100]);
  const bins = session.watch();
  await bins.next();
  const ended = assert.rejects(bins.next(), new AhpackError("CANCELLED", "the client is closed"));
  await client.close();
  await ended;
});

withSession("a body that never awaits is acknowledged as it goes", async (session) => {
  await session.pack(Array(200).fill(100));
  const show = ["show", session.id, "--format", "json"];
  for await (const bin of session.watch({ consumer: "c", wait: false })) {
    execFileSync("sleep", ["0.06"]);
    const { consumers } = JSON.parse(execFileSync(process.env.AHPACK, show));
    if (consumers[0].lag <= 197) return;
    assert.ok(bin.sequence < 199, "nothing was acknowledged");
  }
});

withSession("a consumer can acknowledge by hand", async (session) => {
  await session.pack([100, 100, 100]);
  const bins = await all(session.watch({ consumer: "c", wait: false, acknowledge: "manual" }));
  assert.deepEqual(await session.acknowledge("c", bins[1]), { name: "c", nextSequence: 2, lag: 1 });
});

withSession("more calls than there are producers share a session", async (session) => {
  const bins = await Promise.all(Array.from({ length: 1100 }, () => session.pack([100])));
  assert.equal(new Set(bins.flat()).size, 1100);
  assert.equal((await session.info()).nextOffsets.size, 0);
});
