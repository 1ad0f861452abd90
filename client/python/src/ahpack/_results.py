"""What the packing service returns. proto/ahpack/v1/packing.proto describes each field."""

from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from typing import Literal

Policy = Literal[
    "guarded-forecast",
    "guarded-best-fit",
    "guarded-sum-of-squares",
    "ah",
    "best-fit",
    "first-fit",
    "next-fit",
    "harmonic",
]
OversizeRule = Literal["reject", "own-bin"]
BinState = Literal["open", "sealed"]
SealReason = Literal[
    "full", "policy", "oversize", "open-bins", "items", "load", "wait", "manual", "finish"
]


@dataclass(frozen=True, slots=True)
class Guarantee:
    """On every input, bins <= ratio * optimum + additive_constant."""

    ratio: Fraction
    additive_constant: int
    floor: Fraction | None


@dataclass(frozen=True, slots=True)
class SealCount:
    reason: SealReason
    count: int


@dataclass(frozen=True, slots=True)
class Consumer:
    name: str
    next_sequence: int
    lag: int


@dataclass(frozen=True, slots=True)
class SessionInfo:
    """A session's settings and totals. Times are in seconds, and a limit of 0 is none.

    If it is `damaged`, only `id` and `uid` are filled in.
    """

    id: str
    uid: str
    create_time: datetime
    capacity: int
    decimal_places: int
    policy: Policy
    parameter_set: str
    max_ratio: Fraction | None
    oversize_rule: OversizeRule
    max_open_bins: int
    max_items_per_bin: int
    seal_at: int
    max_wait: float | None
    item_overhead: int
    size_multiple: int
    expected_items: int
    drop_shipped: bool
    expire_after: float | None
    guarantee: Guarantee | None
    finished: bool
    damaged: bool
    item_count: int
    oversize_item_count: int
    overruled_item_count: int
    dropped_item_count: int
    bin_count: int
    open_bin_count: int
    sealed_bin_count: int
    excused_bin_count: int
    dropped_bin_count: int
    lower_bound: int
    total_size: Fraction
    fill: float
    seal_counts: list[SealCount]
    next_offsets: dict[str, int]
    consumers: list[Consumer]


@dataclass(frozen=True, slots=True)
class Assignment:
    """An item and its bin."""

    item: int
    size: int
    bin: int
    label: str


@dataclass(frozen=True, slots=True)
class Container:
    """Room that AH keeps in a bin for items of one class."""

    kind: str
    size_class: int
    type: Fraction
    volume: Fraction | None
    positive: bool
    closed: bool


@dataclass(frozen=True, slots=True)
class Bin:
    index: int
    load: int
    free: int
    state: BinState
    seal_reason: SealReason | None
    oversize: bool
    item_count: int
    containers: list[Container]
    items: list[Assignment]


@dataclass(frozen=True, slots=True)
class SealedBin:
    """A whole bin from the feed. `items`, `sizes` and `labels` have one entry for each item.

    (session_uid, index) is the key for doing its work only once.
    """

    sequence: int
    index: int
    load: int
    reason: SealReason
    items: list[int]
    sizes: list[int]
    labels: list[str]
    session_uid: str
    cursor: str


@dataclass(frozen=True, slots=True)
class PackedBatch:
    """Items that are durable. `sizes`, `labels` and `bins` have one entry for each."""

    sizes: list[int]
    labels: list[str]
    bins: list[int]
    sealed_bins: list[int]


@dataclass(frozen=True, slots=True)
class ServerInfo:
    version: str
    max_batch_items: int
    max_batch_bytes: int
    max_label_bytes: int
    max_session_items: int
