"""Sends the lines of standard input in batches of at most 1,000 bytes, 5 messages and 2 seconds.

Usage: message_batches.py [HOST:PORT]
ahpack gets only sizes and labels. A service that must survive a crash keeps the messages in its own
store, and names its session.
"""

import asyncio
import itertools
import sys
from collections.abc import AsyncIterator

import ahpack

waiting: dict[str, bytes] = {}


async def messages() -> AsyncIterator[tuple[int, str]]:
    for label in map(str, itertools.count()):
        if not (line := await asyncio.to_thread(sys.stdin.buffer.readline)):
            return
        waiting[label] = line
        yield len(line), label


async def produce(session: ahpack.AsyncSession) -> None:
    async for _ in session.pack_stream(messages()):
        pass
    await session.finish()


async def send(session: ahpack.AsyncSession) -> None:
    async for bin in session.watch(consumer="sender"):
        batch = [waiting.pop(label) for label in bin.labels]
        print(f"{len(batch)} messages, {sum(map(len, batch))} bytes", flush=True)


async def main() -> None:
    async with ahpack.AsyncClient(*sys.argv[1:]) as client:
        session = await client.session(
            capacity=1000, max_items_per_bin=5, max_wait=2.0, drop_shipped=True, expire_after=86_400
        )
        await asyncio.gather(produce(session), send(session))
        await session.delete()


asyncio.run(main())
