"""The driver of the Python client. Usage: python_driver.py blocking | asyncio"""

import asyncio
import dataclasses
import inspect
import itertools
import json
import os
import sys
import time

import ahpack

USES_ASYNCIO = sys.argv[1] == "asyncio"


class BodyFailed(Exception):
    pass


def say(**line):
    print(json.dumps(line), flush=True)


async def value(result):
    return await result if inspect.isawaitable(result) else result


async def each(values, body):
    if USES_ASYNCIO:
        async for entry in values:
            body(entry)
    else:
        for entry in values:
            body(entry)


async def collect(values):
    found = []
    await each(values, found.append)
    return found


def tens(until):
    for first in itertools.count(0, 10):
        if os.path.exists(until):
            return
        yield [(1 + i * 37 % 60, str(i)) for i in range(first, first + 10)]


def items(until):
    for ten in tens(until):
        yield from ten
        time.sleep(0.005)


async def async_items(until):
    for ten in tens(until):
        for item in ten:
            yield item
        await asyncio.sleep(0.005)


class Commands:
    client = None

    async def connect(self, server, **options):
        await self.close()
        self.client = (ahpack.AsyncClient if USES_ASYNCIO else ahpack.Client)(server, **options)

    async def close(self):
        if self.client:
            await value(self.client.close())

    async def session(self, **settings):
        self.current = await value(self.client.session(**settings))
        return self.current.uid

    async def get_session(self, id):
        self.current = await value(self.client.get_session(id))
        return self.current.uid

    async def pack(self, **arguments):
        return await value(self.current.pack(**arguments))

    async def produce(self, until):
        source = async_items(until) if USES_ASYNCIO else items(until)
        await each(self.current.pack_stream(source), lambda batch: say(event=batch.bins))

    async def watch(self, fail_at=None, **options):
        def ship(bin):
            if bin.sequence == fail_at:
                raise BodyFailed
            say(event=dataclasses.asdict(bin))

        try:
            await each(self.current.watch(**options), ship)
        except BodyFailed:
            # As the end of a `with` block would.
            await self.close()

    async def seal(self, bins=None):
        return await value(self.current.seal_all() if bins is None else self.current.seal(bins))

    async def finish(self):
        await value(self.current.finish())

    async def delete(self):
        await value(self.current.delete())

    async def delete_consumer(self, name):
        await value(self.current.delete_consumer(name))

    async def retire_producer(self, name):
        await value(self.current.retire_producer(name))

    async def bin(self, index):
        return [item.label for item in (await value(self.current.bin(index))).items]

    async def bins(self):
        return [bin.load for bin in await collect(self.current.bins(contents=False))]

    async def assignments(self):
        return [[a.item, a.size, a.bin, a.label] for a in await collect(self.current.assignments())]

    async def sessions(self):
        return [session.id for session in await collect(self.client.sessions())]

    async def verify(self, **arguments):
        return (await value(self.client.verify_ratio(**arguments))).verdict.proved

    async def audit(self):
        return (await value(self.current.audit())).holds

    async def assess(self):
        assessment = await value(self.current.assess())
        return [assessment.optimum_at_least, assessment.optimum_at_most]


async def main():
    commands = Commands()
    while line := await asyncio.to_thread(sys.stdin.readline):
        command = json.loads(line)
        try:
            say(result=await getattr(commands, command.pop("op"))(**command))
        except ahpack.AhpackError as error:
            kind = type(error).__name__
            say(error={"code": error.code, "message": str(error), "kind": kind, **vars(error)})
    await commands.close()


asyncio.run(main())
