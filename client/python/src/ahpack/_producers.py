"""The name and the offset that make each item count once.

A caller that names no producer borrows a temporary name, which is retired afterwards. A name must
stay while a batch of it can still arrive, or that batch would be packed again. So one that is in
doubt stays, as does that of a process that crashed. A name holds the time when it was made and is
soon replaced, which lets any client retire the abandoned ones once a session runs out.
"""

import re
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass, field

from ._connection import Connection
from ._errors import AhpackError, NotFoundError, UnimplementedError
from .v1 import packing_pb2 as pb

# In seconds. The gaps allow for clocks that differ.
_REPLACE_AFTER = 10 * 60
_RESEND_UNTIL = 30 * 60
_ABANDONED_AFTER = 60 * 60
_RETIRED_AT_ONCE = 32


@dataclass
class Producer:
    name: str
    offset: int = 0
    made: int | None = None
    """When a temporary name was made."""
    in_doubt: bool = False
    """Whether a stream was given up that the server had not ended."""

    @property
    def is_temporary(self) -> bool:
        return self.made is not None

    @property
    def is_due(self) -> bool:
        return self.made is not None and time.time() - self.made > _REPLACE_AFTER

    @property
    def may_resend(self) -> bool:
        return self.made is None or time.time() - self.made < _RESEND_UNTIL


@dataclass
class Producers:
    """The temporary names of one session."""

    connection: Connection
    session_id: str
    session_uid: str
    _spare: list[Producer] = field(default_factory=list)

    def borrow(self) -> Producer:
        with suppress(IndexError):
            while (spare := self._spare.pop()).is_due:
                pass
            return spare
        now = int(time.time())
        return Producer(f"temporary-{now}-{secrets.token_hex(8)}", made=now)

    async def give_back(self, producer: Producer, settled: bool) -> None:
        """`settled` says that every batch has its answer, so that the name could be used again."""
        if not producer.is_temporary:
            return
        if not producer.in_doubt:
            try:
                request = self.retirement(producer.name)
                await self.connection.attempt(request, pb.RetireProducerResponse)
                return
            except UnimplementedError:
                pass
            except AhpackError:
                # The items are packed, so this is no failure of the caller's.
                return
        if settled:
            self._spare.append(producer)

    async def retire_abandoned(self) -> bool:
        """Returns whether there were any."""
        request = pb.GetSessionRequest(session_id=self.session_id)
        session = (await self.connection.call(request, pb.GetSessionResponse)).session
        abandoned = [
            name
            for name in session.next_offsets
            if (match := re.fullmatch(r"temporary-([0-9]+)-[0-9a-f]{16}", name))
            and time.time() - int(match[1]) > _ABANDONED_AFTER
        ]
        try:
            for name in abandoned[:_RETIRED_AT_ONCE]:
                with suppress(NotFoundError):
                    await self.connection.call(self.retirement(name), pb.RetireProducerResponse)
        except UnimplementedError:
            return False
        return bool(abandoned)

    def retirement(self, name: str) -> pb.RetireProducerRequest:
        return pb.RetireProducerRequest(
            session_id=self.session_id, session_uid=self.session_uid, producer=name
        )
