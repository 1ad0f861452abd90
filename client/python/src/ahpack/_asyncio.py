"""The runtime of the asyncio client."""

import asyncio
import time
from collections.abc import AsyncIterator, Coroutine
from typing import Any, Generic

import grpc
from google.protobuf.message import Message

from ._options import Endpoint
from ._runtime import Reply, Rpc, serialize

# In seconds. A call needs several rounds of the event loop to get under way.
_TURN = 0.001
_BETWEEN_TURNS = 0.05


async def _result(work: "asyncio.Future[Any]", timeout: float | None = None) -> Any:
    """Awaits `work`, and keeps the caller's cancellation apart from that of a closed channel."""
    try:
        await asyncio.wait([work], timeout=timeout)
        if not work.done():
            raise TimeoutError
    finally:
        work.cancel()
    if work.cancelled():
        nothing = grpc.aio.Metadata()
        raise grpc.aio.AioRpcError(grpc.StatusCode.CANCELLED, nothing, nothing, "cancelled")
    return work.result()


class _Stream(Generic[Reply]):
    def __init__(
        self, channel: grpc.aio.Channel, rpc: Rpc[Reply], request: Message | None, stall: float
    ) -> None:
        self._requests: asyncio.Queue[Message | None] = asyncio.Queue()
        self._stall = stall
        self._call: (
            grpc.aio.StreamStreamCall[Message, Reply] | grpc.aio.UnaryStreamCall[Message, Reply]
        )
        if request is None:
            self._call = channel.stream_stream(rpc.path, serialize, rpc.reply.FromString)(
                self._queued(), metadata=rpc.metadata
            )
        else:
            self._call = channel.unary_stream(rpc.path, serialize, rpc.reply.FromString)(
                request, metadata=rpc.metadata
            )

    def write(self, request: Message) -> None:
        self._requests.put_nowait(request)

    async def read(self) -> Reply | None:
        reply: Reply = await _result(asyncio.ensure_future(self._call.read()), self._stall)
        return reply if isinstance(reply, Message) else None

    def cancel(self) -> None:
        self._call.cancel()
        self._requests.put_nowait(None)

    async def _queued(self) -> AsyncIterator[Message]:
        while (request := await self._requests.get()) is not None:
            yield request


class AsyncioRuntime:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._credentials = endpoint.credentials()
        self._channel: grpc.aio.Channel | None = None
        self._loop: asyncio.AbstractEventLoop | None = None
        self._next_turn = 0.0

    async def call(
        self, rpc: Rpc[Reply], request: Message, timeout: float, wait_for_ready: bool = False
    ) -> Reply:
        method = self._connect().unary_unary(rpc.path, serialize, rpc.reply.FromString)
        call = method(
            request, timeout=timeout, metadata=rpc.metadata, wait_for_ready=wait_for_ready
        )
        reply: Reply = await _result(asyncio.ensure_future(call))
        return reply

    def open(self, rpc: Rpc[Reply], request: Message | None, stall: float) -> _Stream[Reply]:
        return _Stream(self._connect(), rpc, request, stall)

    def spawn(self, work: Coroutine[Any, Any, None]) -> "asyncio.Task[None]":
        return asyncio.create_task(work)

    def event(self) -> asyncio.Event:
        return asyncio.Event()

    def semaphore(self, count: int) -> asyncio.Semaphore:
        return asyncio.Semaphore(count)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def let_others_run(self) -> None:
        if time.monotonic() >= self._next_turn:
            await asyncio.sleep(_TURN)
            self._next_turn = time.monotonic() + _BETWEEN_TURNS

    async def close(self) -> None:
        if self._channel:
            await self._channel.close(None)

    def _connect(self) -> grpc.aio.Channel:
        # A channel belongs to the loop that runs when it is made, and a client may be older.
        self._loop = self._loop or asyncio.get_running_loop()
        if self._loop is not asyncio.get_running_loop():
            raise RuntimeError("an AsyncClient belongs to one event loop; make one in each")
        if not self._channel:
            server, options = self._endpoint.server, self._endpoint.channel_options()
            self._channel = (
                grpc.aio.secure_channel(server, self._credentials, options)
                if self._credentials
                else grpc.aio.insecure_channel(server, options)
            )
        return self._channel
