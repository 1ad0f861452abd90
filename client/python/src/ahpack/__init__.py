"""The client of ahpack, a service for online bin packing.

with ahpack.Client("127.0.0.1:50051") as client:
    session = client.session("prompts", capacity=8192, max_open_bins=8, max_wait=2.0)
    bins = session.pack(lengths, labels=ids)
    for bin in session.watch(consumer="trainer"):
        ship(bin.labels)
"""

from ._analysis import (
    Assessment,
    Audit,
    ContainerType,
    ParameterSet,
    ParameterSetSummary,
    Pattern,
    PatternItem,
    ScenarioResult,
    SizeClass,
    Verdict,
    Verification,
    Witness,
)
from ._blocking import Client, Session
from ._client import AsyncClient
from ._errors import (
    AbortedError,
    AhpackError,
    AlreadyExistsError,
    DataLossError,
    DeadlineExceededError,
    FailedPreconditionError,
    InvalidArgumentError,
    NotFoundError,
    OutOfRangeError,
    ResourceExhaustedError,
    UnauthenticatedError,
    UnavailableError,
    UnimplementedError,
)
from ._options import Options
from ._results import (
    Assignment,
    Bin,
    Consumer,
    Container,
    Guarantee,
    PackedBatch,
    Policy,
    SealCount,
    SealedBin,
    SealReason,
    ServerInfo,
    SessionInfo,
)
from ._session import AsyncSession

__all__ = [
    "AbortedError",
    "AhpackError",
    "AlreadyExistsError",
    "Assessment",
    "Assignment",
    "AsyncClient",
    "AsyncSession",
    "Audit",
    "Bin",
    "Client",
    "Consumer",
    "Container",
    "ContainerType",
    "DataLossError",
    "DeadlineExceededError",
    "FailedPreconditionError",
    "Guarantee",
    "InvalidArgumentError",
    "NotFoundError",
    "Options",
    "OutOfRangeError",
    "PackedBatch",
    "ParameterSet",
    "ParameterSetSummary",
    "Pattern",
    "PatternItem",
    "Policy",
    "ResourceExhaustedError",
    "ScenarioResult",
    "SealCount",
    "SealReason",
    "SealedBin",
    "ServerInfo",
    "Session",
    "SessionInfo",
    "SizeClass",
    "UnauthenticatedError",
    "UnavailableError",
    "UnimplementedError",
    "Verdict",
    "Verification",
    "Witness",
]
