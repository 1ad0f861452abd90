"""One session, for asyncio. The blocking client runs these same methods."""

import dataclasses
from collections.abc import AsyncGenerator, AsyncIterable, Iterable
from contextlib import aclosing, suppress
from datetime import timedelta
from functools import partial
from typing import Literal, SupportsIndex, get_args

from ._analysis import Assessment, Audit
from ._connection import Connection
from ._convert import enum_number, from_message, to_duration
from ._errors import AhpackError, FailedPreconditionError
from ._feed import Acknowledger, read_feed
from ._items import Arriving, Item, Label, Listed, checked_batch
from ._packing import pack_batches
from ._producers import Producer, Producers
from ._results import Assignment, Bin, BinState, Consumer, PackedBatch, SealedBin, SessionInfo
from .v1 import analysis_pb2
from .v1 import packing_pb2 as pb

Acknowledgement = Literal["background", "each", "manual"]


class AsyncSession:
    """One online packing. Nothing that it changes can reach a later session with the same id."""

    def __init__(self, connection: Connection, id: str, uid: str) -> None:
        self.id = id
        self.uid = uid
        self._connection = connection
        self._producers = Producers(connection, id, uid)

    def __repr__(self) -> str:
        return f"<ahpack.AsyncSession {self.id!r}>"

    async def info(self) -> SessionInfo:
        """Returns the settings, and the totals as they are now."""
        request = pb.GetSessionRequest(session_id=self.id)
        session = (await self._connection.call(request, pb.GetSessionResponse)).session
        if session.uid != self.uid:
            raise FailedPreconditionError(
                f"the session {self.id!r} was deleted and created again", "SESSION_REPLACED"
            )
        return from_message(SessionInfo, session)

    async def pack(
        self,
        sizes: Iterable[SupportsIndex],
        labels: Iterable[Label] | None = None,
        *,
        producer: str | None = None,
        offset: int | None = None,
    ) -> list[int]:
        """Packs each item exactly once, and returns their bins when all are durable.

        Any number of callers may pack at once, unless they name the same `producer`. With a name,
        the items follow that producer's earlier ones, or start at `offset`. Start from 0 to send an
        input again after a crash: known items get their original bins, and the rest are packed.

        An error's `bins` are those of the items that were packed before it.
        """
        items = checked_batch(sizes, labels)
        named = await self._named(producer, offset)
        source = Listed(items, await self._connection.limits())
        bins: list[int] = []
        if not items[0]:
            return bins
        batches = pack_batches(self._producers, named, source)
        try:
            async with self._connection.pack_slots, aclosing(batches):
                async for _, reply in batches:
                    bins += reply.bins
        except AhpackError as error:
            error.bins = bins
            raise
        return bins

    async def pack_stream(
        self,
        items: Iterable[Item] | AsyncIterable[Item],
        *,
        producer: str | None = None,
        offset: int | None = None,
    ) -> AsyncGenerator[PackedBatch, None]:
        """Packs sizes, or (size, label) tuples, as they come. Yields them once they are durable.

        An item leaves at once if nothing is in flight, and otherwise joins the next batch. `items`
        may be endless. It is read ahead, on a thread or task of its own. See `pack` for the rest.
        """
        named = await self._named(producer, offset)
        source = Arriving(items, await self._connection.limits(), self._connection.runtime)
        async with aclosing(pack_batches(self._producers, named, source)) as batches:
            try:
                async for (sizes, labels), reply in batches:
                    labels = labels or [""] * len(sizes)
                    yield PackedBatch(sizes, labels, list(reply.bins), list(reply.sealed_bins))
            finally:
                source.close()

    async def watch(
        self,
        consumer: str | None = None,
        *,
        from_sequence: int | None = None,
        wait: bool = True,
        acknowledge: Acknowledgement = "background",
    ) -> AsyncGenerator[SealedBin, None]:
        """Yields each sealed bin, whole, once and in order, across lost connections.

        It ends when a finished session is drained, or without `wait` once it has caught up.

        The server stores a `consumer`'s position. A bin counts as done when the loop asks for the
        next, so one whose body ends with an exception or a `break` comes again. Done bins are
        acknowledged many at a time in the "background"; or "each" before the next is yielded; or,
        if "manual", only by the method `acknowledge`.
        """
        if acknowledge not in get_args(Acknowledgement):
            raise ValueError(f"acknowledge must be one of {get_args(Acknowledgement)}")
        request = pb.WatchBinsRequest(
            session_id=self.id,
            session_uid=self.uid,
            consumer=consumer,
            from_sequence=from_sequence,
            no_wait=not wait,
        )
        key = (self.uid, consumer or "")
        # asyncio closes a generator only some time after a `break`.
        for earlier in list(self._connection.owing):
            if earlier.key == key:
                with suppress(AhpackError):
                    await earlier.catch_up()
        background = None
        if consumer and acknowledge == "background":
            background = Acknowledger(self._connection, key, partial(self.acknowledge, consumer))
        try:
            async with aclosing(read_feed(self._connection, request)) as feed:
                async for bins in feed:
                    if background:
                        background.raise_if_failed()
                    for bin in bins:
                        yield bin
                        if background:
                            await background.done(bin)
                        elif consumer and acknowledge == "each":
                            await self.acknowledge(consumer, bin)
        finally:
            if background:
                await background.flush()
        if background:
            background.raise_if_failed()

    async def acknowledge(self, consumer: str, bin: SealedBin) -> Consumer:
        """Says that the consumer is done with this bin, and with all before it."""
        request = pb.AcknowledgeBinsRequest(
            session_id=self.id,
            session_uid=bin.session_uid,
            consumer=consumer,
            next_sequence=bin.sequence + 1,
            cursor=bin.cursor,
        )
        reply = await self._connection.call(request, pb.AcknowledgeBinsResponse)
        return from_message(Consumer, reply.consumer)

    async def seal(self, bins: Iterable[int]) -> int:
        """Seals these bins now, and returns how many were open."""
        request = pb.SealBinsRequest(session_id=self.id, session_uid=self.uid, bins=bins)
        return (await self._connection.call(request, pb.SealBinsResponse)).sealed_count

    async def seal_all(self) -> int:
        """Seals the bins that are open now, and returns how many. The session stays open."""
        count = (await self.info()).bin_count
        request = pb.SealBinsRequest(session_id=self.id, session_uid=self.uid, before_bin=count)
        return (await self._connection.call(request, pb.SealBinsResponse)).sealed_count

    async def finish(self) -> SessionInfo:
        """Seals every bin, and refuses new items from then on."""
        request = pb.FinishSessionRequest(session_id=self.id, session_uid=self.uid)
        reply = await self._connection.call(request, pb.FinishSessionResponse)
        return from_message(SessionInfo, reply.session)

    async def delete(self) -> None:
        """Removes the session and all that it holds."""
        request = pb.DeleteSessionRequest(session_id=self.id, session_uid=self.uid)
        await self._connection.delete(request, pb.DeleteSessionResponse)

    async def delete_consumer(self, consumer: str) -> None:
        """Forgets a consumer, so that it no longer keeps bins from being dropped."""
        request = pb.DeleteConsumerRequest(
            session_id=self.id, session_uid=self.uid, consumer=consumer
        )
        await self._connection.delete(request, pb.DeleteConsumerResponse)

    async def retire_producer(self, producer: str) -> None:
        """Frees a name. Do so only once none of its batches can still arrive."""
        request = self._producers.retirement(producer)
        await self._connection.delete(request, pb.RetireProducerResponse)

    async def bin(self, index: int) -> Bin:
        """Returns a bin with all of its items."""
        request = pb.GetBinRequest(session_id=self.id, bin=index)
        items = []
        async for page in self._connection.pages(request, pb.GetBinResponse):
            bin = from_message(Bin, page.bin)
            items += bin.items
        return dataclasses.replace(bin, items=items)

    async def bins(
        self, *, state: BinState | None = None, first_bin: int = 0, contents: bool = True
    ) -> AsyncGenerator[Bin, None]:
        """Yields bins in order of index. With `contents`, each has its containers and items."""
        request = pb.ListBinsRequest(
            session_id=self.id,
            state=enum_number(pb.BinState.DESCRIPTOR, state),
            view=pb.BIN_VIEW_FULL if contents else pb.BIN_VIEW_BASIC,
            first_bin=first_bin,
        )
        async for page in self._connection.pages(request, pb.ListBinsResponse):
            for bin in page.bins:
                is_cut = contents and len(bin.items) < bin.item_count
                yield await self.bin(bin.index) if is_cut else from_message(Bin, bin)

    async def assignments(self, first_item: int = 0) -> AsyncGenerator[Assignment, None]:
        """Yields items with their bins, in the order they were packed."""
        request = pb.ListAssignmentsRequest(session_id=self.id, first_item=first_item)
        async for page in self._connection.pages(request, pb.ListAssignmentsResponse):
            labels = page.labels or [""] * len(page.sizes)
            rows = zip(page.sizes, page.bins, labels, strict=True)
            for item, row in enumerate(rows, page.first_item):
                yield Assignment(item, *row)

    async def audit(self) -> Audit:
        """Checks the session against the proof of its ratio."""
        request = analysis_pb2.AuditSessionRequest(session_id=self.id)
        reply = await self._connection.call(request, analysis_pb2.AuditSessionResponse)
        return from_message(Audit, reply)

    async def assess(self, effort: float | timedelta | None = None) -> Assessment:
        """Bounds the optimum, searching for up to `effort` seconds; 10 by default."""
        request = analysis_pb2.AssessSessionRequest(
            session_id=self.id, effort=to_duration("effort", effort)
        )
        timeout = self._connection.endpoint.timeout + request.effort.seconds
        reply = await self._connection.call(request, analysis_pb2.AssessSessionResponse, timeout)
        return from_message(Assessment, reply)

    async def _named(self, producer: str | None, offset: int | None) -> Producer | None:
        if producer is None:
            if offset is not None:
                raise ValueError("an offset counts one producer's items, so name the producer too")
            return None
        if offset is None:
            offset = (await self.info()).next_offsets.get(producer, 0)
        return Producer(producer, offset)
