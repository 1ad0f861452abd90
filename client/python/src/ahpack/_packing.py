"""Sends batches as fast as the server takes them, and each exactly once."""

from collections import deque
from collections.abc import AsyncGenerator

from ._connection import Backoff
from ._errors import AhpackError, UnavailableError, is_transient, make_error
from ._items import Batch, Source
from ._producers import Producer, Producers
from ._runtime import Stream
from .v1 import packing_pb2 as pb

# Enough to keep the server busy through a slow commit. A session that drops its shipped bins keeps
# the answers of twice as many.
_BATCHES_IN_FLIGHT = 32


async def pack_batches(
    producers: Producers, named: Producer | None, source: Source
) -> AsyncGenerator[tuple[Batch, pb.PackResponse], None]:
    """Yields each batch of the source with its answer, in order."""
    pipeline = _Pipeline(producers, named or producers.borrow())
    try:
        while True:
            while pipeline.has_room and (batch := await source.take(wait=pipeline.is_idle)):
                if pipeline.producer.is_due and pipeline.is_idle:
                    await pipeline.close()
                    pipeline = _Pipeline(producers, producers.borrow())
                pipeline.add(batch)
            if pipeline.is_idle:
                return
            yield await pipeline.answer()
    finally:
        await pipeline.close()


class _Pipeline:
    """One producer's batches without an answer, and the stream that they are on."""

    def __init__(self, producers: Producers, producer: Producer) -> None:
        self.producer = producer
        self._producers = producers
        self._connection = producers.connection
        self._backoff = Backoff(self._connection)
        self._stream: Stream[pb.PackResponse] | None = None
        self._unanswered: deque[tuple[Batch, pb.PackRequest]] = deque()
        # How many of them have gone out on this stream, and how many must go out alone.
        self._written = 0
        self._alone = 0
        self._has_swept = False

    @property
    def is_idle(self) -> bool:
        return not self._unanswered

    @property
    def has_room(self) -> bool:
        return self.is_idle or (
            len(self._unanswered) < _BATCHES_IN_FLIGHT and not self.producer.is_due
        )

    def add(self, batch: Batch) -> None:
        sizes, labels = batch
        request = pb.PackRequest(
            session_id=self._producers.session_id,
            session_uid=self._producers.session_uid,
            producer=self.producer.name,
            offset=self.producer.offset,
            sizes=sizes,
            labels=labels,
        )
        self.producer.offset += len(sizes)
        self._unanswered.append((batch, request))
        self._write()

    async def answer(self) -> tuple[Batch, pb.PackResponse]:
        """Waits for the answer to the oldest batch."""
        while True:
            try:
                reply = await self._connection.read(self._write())
                if reply is None:
                    raise UnavailableError("the server ended the stream")
                break
            except AhpackError as error:
                await self._recover(error)
        batch, _ = self._unanswered[0]
        if len(reply.bins) != len(batch[0]):
            raise make_error("INTERNAL", "a reply does not match its batch")
        self._unanswered.popleft()
        self._written -= 1
        self._alone = max(self._alone - 1, 0)
        self._backoff.reset()
        return batch, reply

    async def close(self) -> None:
        if self._stream:
            self._stream.cancel()
            self._stream = None
            self.producer.in_doubt |= self._written > 0
        await self._producers.give_back(self.producer, settled=self.is_idle)

    def _write(self) -> Stream[pb.PackResponse]:
        if not self._stream:
            self._stream = self._connection.open(None, pb.PackResponse, self._producers.session_id)
        while self._written < (1 if self._alone else len(self._unanswered)):
            self._stream.write(self._unanswered[self._written][1])
            self._written += 1
        return self._stream

    async def _recover(self, error: AhpackError) -> None:
        if self._stream:
            self._stream.cancel()
        written, self._written, self._stream = self._written, 0, None
        self.producer.in_doubt |= not error.reason
        # A stream that fails while it is written to may lose replies, or its status. Batches that
        # go one at a time show exactly which is refused, and why.
        self._alone = len(self._unanswered)
        if not self.producer.may_resend:
            raise error
        if written > 1 and not is_transient(error):
            return
        if error.reason == "PRODUCER_LIMIT" and self.producer.is_temporary:
            # The first time, another client may just have made room.
            first, self._has_swept = not self._has_swept, True
            if await self._producers.retire_abandoned() or first:
                return
        await self._backoff.wait_or_raise(error)
