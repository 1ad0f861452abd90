"""The client for asyncio. The blocking client runs these same methods."""

import dataclasses
import secrets
from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._analysis import (
    ParameterSet,
    ParameterSetSummary,
    ScenarioResult,
    Verdict,
    Verification,
    Witness,
)
from ._asyncio import AsyncioRuntime
from ._connection import Backoff, Connection
from ._convert import enum_name, enum_number, from_message, to_duration, to_number_text
from ._errors import AhpackError, InvalidArgumentError, UnimplementedError
from ._options import DEFAULT_SERVER, Endpoint, Options
from ._results import OversizeRule, Policy, ServerInfo, SessionInfo
from ._runtime import Runtime
from ._session import AsyncSession
from .v1 import analysis_pb2
from .v1 import packing_pb2 as pb

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class AsyncClient:
    """A connection to a server, made on first use. It belongs to one event loop."""

    _runtime: Callable[[Endpoint], Runtime] = AsyncioRuntime

    def __init__(self, server: str = DEFAULT_SERVER, **options: "Unpack[Options]") -> None:
        endpoint = Endpoint(server, **options)
        self._connection = Connection(endpoint, type(self)._runtime(endpoint))

    async def __aenter__(self) -> "Self":
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Sends the acknowledgements that are due, and ends every call."""
        await self._connection.close()

    async def session(
        self,
        id: str | None = None,
        *,
        capacity: int,
        policy: Policy | None = None,
        max_open_bins: int | None = None,
        max_items_per_bin: int | None = None,
        seal_at: int | None = None,
        max_wait: float | timedelta | None = None,
        item_overhead: int | None = None,
        size_multiple: int | None = None,
        expected_items: int | None = None,
        drop_shipped: bool = False,
        expire_after: float | timedelta | None = None,
        oversize_rule: OversizeRule | None = None,
        parameter_set: str | None = None,
        max_ratio: Fraction | float | str | None = None,
        decimal_places: int = 0,
    ) -> AsyncSession:
        """Creates a session, or returns the one that has this id and these settings.

        The policy is "guarded-forecast" unless one is named. Times are in seconds.
        """
        request = pb.CreateSessionRequest(
            # With an id, a retry cannot create a second session.
            session_id=id or f"s-{secrets.token_hex(8)}",
            capacity=capacity,
            policy=enum_number(pb.Policy.DESCRIPTOR, policy or "guarded-forecast"),
            max_open_bins=max_open_bins,
            max_items_per_bin=max_items_per_bin,
            seal_at=seal_at,
            max_wait=to_duration("max_wait", max_wait),
            item_overhead=item_overhead,
            size_multiple=size_multiple,
            expected_items=expected_items,
            drop_shipped=drop_shipped,
            expire_after=to_duration("expire_after", expire_after),
            oversize_rule=enum_number(pb.OversizeRule.DESCRIPTOR, oversize_rule),
            parameter_set=parameter_set,
            max_ratio=to_number_text(max_ratio),
            decimal_places=decimal_places,
        )
        try:
            session = (await self._connection.call(request, pb.CreateSessionResponse)).session
        except InvalidArgumentError as error:
            if error.reason != "UNKNOWN_POLICY":
                raise
            name = enum_name(pb.Policy.DESCRIPTOR, request.policy)
            raise InvalidArgumentError(
                f"the server is too old for the policy {name}; "
                "upgrade it, or name another, such as guarded-best-fit",
                error.reason,
            ) from None
        made = AsyncSession(self._connection, session.id, session.uid)
        if not (ignored := _ignored_settings(request, session)):
            return made
        message = f"the server is too old for {', '.join(ignored)}; upgrade it"
        if id:
            # A session with a name may be somebody else's.
            message += f", and delete the session {id!r}, which it has without"
        else:
            with suppress(AhpackError):
                await made.delete()
        raise UnimplementedError(message, "SETTING_IGNORED")

    async def get_session(self, id: str) -> AsyncSession:
        """Returns a session that exists, whatever its settings."""
        request = pb.GetSessionRequest(session_id=id)
        session = (await self._connection.call(request, pb.GetSessionResponse)).session
        return AsyncSession(self._connection, session.id, session.uid)

    async def delete_session(self, id: str) -> None:
        """Removes whichever session has this id, even a damaged one."""
        await AsyncSession(self._connection, id, "").delete()

    async def sessions(self) -> AsyncGenerator[SessionInfo, None]:
        """Yields the caller's sessions in order of id, without their offsets and consumers."""
        async for page in self._connection.pages(pb.ListSessionsRequest(), pb.ListSessionsResponse):
            for session in page.sessions:
                yield from_message(SessionInfo, session)

    async def verify_ratio(
        self,
        parameters: str | ParameterSet = "paper",
        *,
        claim: Fraction | float | str | None = None,
        max_ratio: Fraction | float | str | None = None,
        witnesses: Iterable[Witness] = (),
        include_certificate: bool = False,
    ) -> Verification:
        """Proves the ratio of AH, or with `max_ratio` that of a guarded session."""
        chosen: dict[str, Any] = (
            {"parameter_set": parameters}
            if isinstance(parameters, str)
            else {"custom_parameters": dataclasses.asdict(parameters)}
        )
        request = analysis_pb2.VerifyRatioRequest(
            claim=to_number_text(claim),
            max_ratio=to_number_text(max_ratio),
            witnesses=[dataclasses.asdict(witness) for witness in witnesses],
            include_certificate=include_certificate,
            **chosen,
        )
        backoff = Backoff(self._connection)
        while True:
            try:
                return await _verify(self._connection, request)
            except AhpackError as error:
                await backoff.wait_or_raise(error)

    async def parameter_sets(self) -> list[ParameterSetSummary]:
        """Lists the built-in parameter sets, the default first."""
        pages = self._connection.pages(
            analysis_pb2.ListParameterSetsRequest(), analysis_pb2.ListParameterSetsResponse
        )
        return [
            from_message(ParameterSetSummary, summary)
            async for page in pages
            for summary in page.parameter_sets
        ]

    async def parameter_set(self, name: str = "paper") -> ParameterSet:
        """Returns a built-in parameter set with its classes."""
        request = analysis_pb2.GetParameterSetRequest(name=name)
        reply = await self._connection.call(request, analysis_pb2.GetParameterSetResponse)
        return from_message(ParameterSet, reply.parameter_set)

    async def server_info(self) -> ServerInfo:
        """Returns the server's version and limits."""
        reply = await self._connection.call(pb.GetServerInfoRequest(), pb.GetServerInfoResponse)
        return from_message(ServerInfo, reply)

    async def is_serving(self) -> bool:
        """Says whether the server and its store are serving. Tries once."""
        return await self._connection.is_serving(self._connection.endpoint.timeout)


def _ignored_settings(request: pb.CreateSessionRequest, session: pb.Session) -> list[str]:
    """A server skips the fields that it does not know, so they are absent from its session."""
    kept = {field.name for field, _ in session.ListFields()}
    return [
        field.name
        for field, value in request.ListFields()
        if field.number >= request.MAX_OPEN_BINS_FIELD_NUMBER
        and field.name not in kept
        and (isinstance(value, int) or value.ToNanoseconds())
    ]


async def _verify(connection: Connection, request: analysis_pb2.VerifyRatioRequest) -> Verification:
    stream = connection.open(
        request, analysis_pb2.VerifyRatioResponse, stall=connection.endpoint.timeout
    )
    scenarios = []
    certificate = []
    verdict = analysis_pb2.Verdict()
    try:
        while (message := await connection.read(stream)) is not None:
            certificate.append(message.certificate_part)
            if message.HasField("scenario"):
                scenarios.append(from_message(ScenarioResult, message.scenario))
            elif message.HasField("verdict"):
                verdict = message.verdict
    finally:
        stream.cancel()
    return Verification(from_message(Verdict, verdict), scenarios, "".join(certificate))
