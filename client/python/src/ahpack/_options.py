"""How a client reaches its server."""

import ipaddress
import os
import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypedDict

import grpc

DEFAULT_SERVER = "127.0.0.1:50051"
File = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keyword arguments of a client. Times are in seconds."""

    token: str | None
    """A bearer token, if the server needs one."""
    tls: bool
    """Naming a file turns TLS on too. Without `tls_ca`, the system's authorities apply."""
    tls_ca: File | None
    tls_cert: File | None
    tls_key: File | None
    timeout: float
    """For one attempt at a call; 120. Streams have `stall_timeout` instead."""
    retry_for: float
    """How long to keep trying once a server that has answered stops answering; 60."""
    stall_timeout: float
    """A stream or a quick call that gets no answer for this long starts again; 30."""


def is_header_value(text: str) -> bool:
    return re.fullmatch(r"[!-~]{1,4096}", text) is not None


@dataclass(frozen=True)
class Endpoint:
    """A server's address with checked options."""

    server: str
    token: str | None = field(default=None, repr=False)
    tls: bool = False
    tls_ca: File | None = None
    tls_cert: File | None = None
    tls_key: File | None = None
    timeout: float = 120.0
    retry_for: float = 60.0
    stall_timeout: float = 30.0

    def __post_init__(self) -> None:
        if not self.server or self.server.startswith(("http://", "https://")):
            raise ValueError(
                f"the server {self.server!r} must be HOST:PORT, such as {DEFAULT_SERVER}"
            )
        if self.token and not is_header_value(self.token):
            raise ValueError("the token must be one word of ASCII characters")
        if bool(self.tls_cert) != bool(self.tls_key):
            raise ValueError("a client certificate needs both tls_cert and tls_key")
        if not (self.timeout > 0 and self.stall_timeout > 0 and self.retry_for >= 0):
            raise ValueError("timeout and stall_timeout must be above 0, and retry_for at least 0")

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls or self.tls_ca or self.tls_cert)

    def credentials(self) -> grpc.ChannelCredentials | None:
        if not self.uses_tls:
            return None
        # Left to itself, grpcio trusts only the authorities that it ships.
        authorities = self.tls_ca or ssl.get_default_verify_paths().cafile
        return grpc.ssl_channel_credentials(
            _read_pem(authorities), _read_pem(self.tls_key), _read_pem(self.tls_cert)
        )

    def channel_options(self) -> list[tuple[str, int]]:
        return [
            ("grpc.keepalive_time_ms", 20_000),
            ("grpc.keepalive_timeout_ms", 10_000),
            ("grpc.http2.ping_timeout_ms", 10_000),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1600),
            # Offsets make our own retries safe, and gRPC's would hold a second copy of each batch.
            ("grpc.enable_retries", 0),
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.enable_http_proxy", int(not _is_loopback(self.server))),
        ]


def _read_pem(path: File | None) -> bytes | None:
    if not path:
        return None
    text = Path(path).read_bytes()
    if b"-----BEGIN " not in text:
        raise ValueError(f"{path} is not a PEM file")
    return text


def _is_loopback(server: str) -> bool:
    host = server.rpartition(":")[0].strip("[]")
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
