"""What the client needs from threads or from asyncio.

The client is written once, as coroutines over a Runtime. The one for threads blocks and never
suspends, so the blocking client runs the same coroutines with no event loop.
"""

from collections.abc import Coroutine
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from google.protobuf.message import Message

Reply = TypeVar("Reply", bound=Message)
Reply_co = TypeVar("Reply_co", bound=Message, covariant=True)


@dataclass(frozen=True)
class Rpc(Generic[Reply]):
    path: str
    reply: type[Reply]
    metadata: tuple[tuple[str, str], ...]


def serialize(request: Message) -> bytes:
    return request.SerializeToString()


class Stream(Protocol[Reply_co]):
    def write(self, request: Message) -> None:
        """Queues a request, and never waits."""

    async def read(self) -> Reply_co | None:
        """Returns None at the end. Raises grpc.RpcError, or TimeoutError after a stall."""

    def cancel(self) -> None:
        """Must be called, however the stream ends."""


class Event(Protocol):
    def is_set(self) -> bool: ...
    def set(self) -> None: ...
    def clear(self) -> None: ...
    async def wait(self) -> object: ...


class Task(Protocol):
    def cancel(self) -> object:
        """Only a hint: a thread must be told to stop in some other way too."""


class Runtime(Protocol):
    async def call(
        self, rpc: Rpc[Reply], request: Message, timeout: float, wait_for_ready: bool = False
    ) -> Reply:
        """Raises grpc.RpcError."""

    def open(self, rpc: Rpc[Reply], request: Message | None, stall: float) -> Stream[Reply]:
        """Without a request, the stream takes them through `write`."""

    def spawn(self, work: Coroutine[Any, Any, None]) -> Task: ...
    def event(self) -> Event: ...
    def semaphore(self, count: int) -> AbstractAsyncContextManager[None]: ...
    async def sleep(self, seconds: float) -> None: ...
    async def let_others_run(self) -> None:
        """Now and then gives spawned work a turn, which a caller that never waits would deny it."""

    async def close(self) -> None: ...
