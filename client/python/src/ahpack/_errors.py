"""The errors of the service, by gRPC code. docs/api.md lists their reasons."""

from typing import Any

import grpc


class AhpackError(Exception):
    """A call failed. Its text is for people, and these attributes are for programs.

    code:        gRPC's name for it, such as "INVALID_ARGUMENT".
    reason:      such as "OVERSIZE_ITEM". Empty if the error is not the server's own.
    next_offset: the producer's end, after a wrong offset.
    bins:        from `pack`, the bins of the first items, which were packed before the error.
    """

    code = "UNKNOWN"

    def __init__(self, message: str, reason: str = "", next_offset: int | None = None) -> None:
        super().__init__(message)
        self.reason = reason
        self.next_offset = next_offset
        self.bins: list[int] = []


class InvalidArgumentError(AhpackError):
    code = "INVALID_ARGUMENT"


class NotFoundError(AhpackError):
    code = "NOT_FOUND"


class AlreadyExistsError(AhpackError):
    code = "ALREADY_EXISTS"


class OutOfRangeError(AhpackError):
    code = "OUT_OF_RANGE"


class FailedPreconditionError(AhpackError):
    code = "FAILED_PRECONDITION"


class ResourceExhaustedError(AhpackError):
    code = "RESOURCE_EXHAUSTED"


class UnauthenticatedError(AhpackError):
    code = "UNAUTHENTICATED"


class UnavailableError(AhpackError):
    code = "UNAVAILABLE"


class AbortedError(AhpackError):
    code = "ABORTED"


class DataLossError(AhpackError):
    code = "DATA_LOSS"


class UnimplementedError(AhpackError):
    code = "UNIMPLEMENTED"


class DeadlineExceededError(AhpackError):
    code = "DEADLINE_EXCEEDED"


_BY_CODE = {kind.code: kind for kind in AhpackError.__subclasses__()}
_TRANSIENT_REASONS = ("SHUTTING_DOWN", "STORE_UNAVAILABLE", "LOG_MOVED")
_CODE_NAMES = {str(code.value[0]): code.name for code in grpc.StatusCode}


def make_error(
    code: str, message: str, reason: str = "", next_offset: int | None = None
) -> AhpackError:
    error = _BY_CODE.get(code, AhpackError)(message, reason, next_offset)
    error.code = code
    return error


def from_rpc_error(failure: grpc.RpcError) -> AhpackError:
    pairs: Any = failure.trailing_metadata() or ()
    trailers = {
        key: value.decode(errors="replace") if isinstance(value, bytes) else value
        for key, value in pairs
    }
    # A proxy may replace a stream's status, but it passes the copy in the trailers.
    offset = trailers.get("ahpack-next-offset", "")
    return make_error(
        _CODE_NAMES.get(trailers.get("ahpack-code", ""), failure.code().name),
        trailers.get("ahpack-message-bin", failure.details() or ""),
        trailers.get("ahpack-reason", ""),
        int(offset) if offset.isdecimal() else None,
    )


def is_transient(error: AhpackError) -> bool:
    # Behind a proxy, only the reason is left of an error of release 1.0.0.
    if error.code in ("UNAVAILABLE", "ABORTED") or error.reason in _TRANSIENT_REASONS:
        return True
    # The server gives every error a reason, so one without comes from the network or a proxy.
    if error.reason:
        return False
    # gRPC sheds calls when its buffers are full.
    is_shed = error.code == "RESOURCE_EXHAUSTED" and "larger than max" not in str(error)
    return is_shed or error.code in ("CANCELLED", "INTERNAL", "UNKNOWN")
