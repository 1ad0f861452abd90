"""The Python package against grpcio's generated stub. clients.sh runs it."""

import asyncio
import inspect
import os
import statistics
import time

import grpc
import numpy as np

import ahpack
from ahpack.v1 import packing_pb2 as pb
from ahpack.v1.packing_pb2_grpc import PackingServiceStub

SERVER = os.environ["AHPACK_SERVER"]
BATCH = 8192
ROUNDS = 9
ARRAY = np.random.default_rng(1).integers(1, 8193, 2_000_000)
SIZES = ARRAY.tolist()
FEWER = SIZES[:500_000]
LABELS = [f"prompt-{i}" for i in range(len(FEWER))]


def requests(session, sizes, labels):
    for start in range(0, len(sizes), BATCH):
        batch = sizes[start : start + BATCH]
        yield pb.PackRequest(
            session_id=session.id,
            offset=start,
            sizes=batch.tolist() if isinstance(batch, np.ndarray) else batch,
            labels=labels and labels[start : start + BATCH],
        )


async def value(result):
    return await result if inspect.isawaitable(result) else result


async def compare(title, client, package, stub, sizes, labels=None, target="≥ 0.7×"):
    seconds = {package: [], stub: []}
    for _ in range(ROUNDS):
        answers = []
        for run, times in seconds.items():
            session = await value(client.session(capacity=8192, policy="ah"))
            start = time.perf_counter()
            bins = await value(run(session, sizes, labels))
            times.append(time.perf_counter() - start)
            answers.append((len(bins), bins[-1000:]))
            del bins
            await value(session.delete())
        assert answers[0] == answers[1]
    ours, bare = (len(sizes) / statistics.median(times) / 1e6 for times in seconds.values())
    print(
        f"| {title} | {ours:.2f} against {bare:.2f} | {ours / bare:.2f}× | {target} |", flush=True
    )


async def main():
    blocking_stub = PackingServiceStub(grpc.insecure_channel(SERVER))
    async_stub = PackingServiceStub(grpc.aio.insecure_channel(SERVER))

    def bare(*input):
        bins = []
        for reply in blocking_stub.Pack(requests(*input)):
            bins += reply.bins
        return bins

    async def bare_async(*input):
        bins = []
        async for reply in async_stub.Pack(requests(*input)):
            bins += reply.bins
        return bins

    def pack(session, sizes, labels):
        return session.pack(sizes, labels)

    def stream(session, sizes, _):
        bins = []
        for batch in session.pack_stream(sizes):
            bins += batch.bins
        return bins

    with ahpack.Client(SERVER) as client:
        await compare("Python, `pack` of a list", client, pack, bare, SIZES)
        await compare("Python, `pack` of a NumPy array", client, pack, bare, ARRAY)
        await compare("Python, `pack` with labels", client, pack, bare, FEWER, LABELS)
        await compare(
            "Python, `pack_stream` of single items", client, stream, bare, FEWER, target=""
        )
    async with ahpack.AsyncClient(SERVER) as client:
        await compare("asyncio, `pack` of a list", client, pack, bare_async, SIZES)
        await compare("asyncio, `pack` with labels", client, pack, bare_async, FEWER, LABELS)


asyncio.run(main())
