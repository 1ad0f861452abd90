"""The runtime of the blocking client. Its coroutines block, and never suspend."""

import math
import queue
import threading
import time
from collections.abc import Coroutine
from typing import Any, Generic, TypeVar, cast

import grpc
from google.protobuf.message import Message

from ._options import Endpoint
from ._runtime import Reply, Rpc, serialize

T = TypeVar("T")


def run(work: Coroutine[Any, Any, T]) -> T:
    try:
        work.send(None)
    except StopIteration as end:
        return cast(T, end.value)
    raise TypeError("the blocking client cannot await; use AsyncClient")


class _Stream(Generic[Reply]):
    def __init__(
        self, channel: grpc.Channel, rpc: Rpc[Reply], request: Message | None, stall: float
    ) -> None:
        self._requests: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        if request is None:
            self._call = channel.stream_stream(rpc.path, serialize, rpc.reply.FromString)(
                iter(self._requests.get, None), metadata=rpc.metadata
            )
        else:
            self._call = channel.unary_stream(rpc.path, serialize, rpc.reply.FromString)(
                request, metadata=rpc.metadata
            )
        self._stall = stall
        self._deadline = math.inf
        self._stalled = False
        self._ended = threading.Event()
        threading.Thread(target=self._guard, name="ahpack", daemon=True).start()

    def write(self, request: Message) -> None:
        self._requests.put(request)

    async def read(self) -> Reply | None:
        self._deadline = time.monotonic() + self._stall
        try:
            return next(self._call, None)
        except grpc.RpcError:
            if self._stalled:
                raise TimeoutError from None
            raise
        finally:
            self._deadline = math.inf

    def cancel(self) -> None:
        self._call.cancel()
        self._requests.put(None)
        self._ended.set()

    def _guard(self) -> None:
        """grpcio has no timeout for one read, so this cancels a read that takes too long."""
        while (left := min(self._deadline - time.monotonic(), self._stall)) > 0:
            if self._ended.wait(min(left, threading.TIMEOUT_MAX)):
                return
        self._stalled = True
        self._call.cancel()


class _Event:
    def __init__(self) -> None:
        self._event = threading.Event()

    def is_set(self) -> bool:
        return self._event.is_set()

    def set(self) -> None:
        self._event.set()

    def clear(self) -> None:
        self._event.clear()

    async def wait(self) -> None:
        self._event.wait()


class _Semaphore(threading.Semaphore):
    async def __aenter__(self) -> None:
        self.acquire()

    async def __aexit__(self, *_: object) -> None:
        self.release()


class _Task(threading.Thread):
    def cancel(self) -> None:
        """A thread cannot be interrupted."""


class ThreadRuntime:
    def __init__(self, endpoint: Endpoint) -> None:
        credentials, options = endpoint.credentials(), endpoint.channel_options()
        self._channel = (
            grpc.secure_channel(endpoint.server, credentials, options)
            if credentials
            else grpc.insecure_channel(endpoint.server, options)
        )

    async def call(
        self, rpc: Rpc[Reply], request: Message, timeout: float, wait_for_ready: bool = False
    ) -> Reply:
        method = self._channel.unary_unary(rpc.path, serialize, rpc.reply.FromString)
        return method(request, timeout, rpc.metadata, wait_for_ready=wait_for_ready)

    def open(self, rpc: Rpc[Reply], request: Message | None, stall: float) -> _Stream[Reply]:
        return _Stream(self._channel, rpc, request, stall)

    def spawn(self, work: Coroutine[Any, Any, None]) -> _Task:
        task = _Task(target=run, args=(work,), name="ahpack", daemon=True)
        task.start()
        return task

    def event(self) -> _Event:
        return _Event()

    def semaphore(self, count: int) -> _Semaphore:
        return _Semaphore(count)

    async def sleep(self, seconds: float) -> None:
        time.sleep(seconds)  # noqa: ASYNC251

    async def let_others_run(self) -> None:
        """Threads get their turns anyway."""

    async def close(self) -> None:
        self._channel.close()
