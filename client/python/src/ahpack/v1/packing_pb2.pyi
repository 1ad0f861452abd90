from ahpack.v1 import exact_pb2 as _exact_pb2
from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

BIN_STATE_OPEN: BinState
BIN_STATE_SEALED: BinState
BIN_STATE_UNSPECIFIED: BinState
BIN_VIEW_BASIC: BinView
BIN_VIEW_FULL: BinView
BIN_VIEW_UNSPECIFIED: BinView
CONTAINER_KIND_DECLARED_TYPE_2: ContainerKind
CONTAINER_KIND_HUGE: ContainerKind
CONTAINER_KIND_REGULAR_TYPE_1: ContainerKind
CONTAINER_KIND_REGULAR_TYPE_2: ContainerKind
CONTAINER_KIND_SMALL: ContainerKind
CONTAINER_KIND_TEMPORARY_TYPE_1: ContainerKind
CONTAINER_KIND_TINY: ContainerKind
CONTAINER_KIND_UNSPECIFIED: ContainerKind
DESCRIPTOR: _descriptor.FileDescriptor
OVERSIZE_RULE_OWN_BIN: OversizeRule
OVERSIZE_RULE_REJECT: OversizeRule
OVERSIZE_RULE_UNSPECIFIED: OversizeRule
POLICY_AH: Policy
POLICY_BEST_FIT: Policy
POLICY_FIRST_FIT: Policy
POLICY_GUARDED_BEST_FIT: Policy
POLICY_GUARDED_FORECAST: Policy
POLICY_GUARDED_SUM_OF_SQUARES: Policy
POLICY_HARMONIC: Policy
POLICY_NEXT_FIT: Policy
POLICY_UNSPECIFIED: Policy
SEAL_REASON_FINISH: SealReason
SEAL_REASON_FULL: SealReason
SEAL_REASON_ITEMS: SealReason
SEAL_REASON_LOAD: SealReason
SEAL_REASON_MANUAL: SealReason
SEAL_REASON_OPEN_BINS: SealReason
SEAL_REASON_OVERSIZE: SealReason
SEAL_REASON_POLICY: SealReason
SEAL_REASON_UNSPECIFIED: SealReason
SEAL_REASON_WAIT: SealReason

class AcknowledgeBinsRequest(_message.Message):
    __slots__ = ["consumer", "cursor", "next_sequence", "session_id", "session_uid"]
    CONSUMER_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    NEXT_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    consumer: str
    cursor: str
    next_sequence: int
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ..., consumer: _Optional[str] = ..., next_sequence: _Optional[int] = ..., cursor: _Optional[str] = ...) -> None: ...

class AcknowledgeBinsResponse(_message.Message):
    __slots__ = ["consumer"]
    CONSUMER_FIELD_NUMBER: _ClassVar[int]
    consumer: Consumer
    def __init__(self, consumer: _Optional[_Union[Consumer, _Mapping]] = ...) -> None: ...

class Assignment(_message.Message):
    __slots__ = ["bin", "item", "label", "size"]
    BIN_FIELD_NUMBER: _ClassVar[int]
    ITEM_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    bin: int
    item: int
    label: str
    size: int
    def __init__(self, item: _Optional[int] = ..., size: _Optional[int] = ..., bin: _Optional[int] = ..., label: _Optional[str] = ...) -> None: ...

class Bin(_message.Message):
    __slots__ = ["containers", "free", "index", "item_count", "items", "load", "oversize", "seal_reason", "state"]
    CONTAINERS_FIELD_NUMBER: _ClassVar[int]
    FREE_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    OVERSIZE_FIELD_NUMBER: _ClassVar[int]
    SEAL_REASON_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    containers: _containers.RepeatedCompositeFieldContainer[Container]
    free: int
    index: int
    item_count: int
    items: _containers.RepeatedCompositeFieldContainer[Assignment]
    load: int
    oversize: bool
    seal_reason: SealReason
    state: BinState
    def __init__(self, index: _Optional[int] = ..., load: _Optional[int] = ..., free: _Optional[int] = ..., state: _Optional[_Union[BinState, str]] = ..., oversize: bool = ..., item_count: _Optional[int] = ..., containers: _Optional[_Iterable[_Union[Container, _Mapping]]] = ..., items: _Optional[_Iterable[_Union[Assignment, _Mapping]]] = ..., seal_reason: _Optional[_Union[SealReason, str]] = ...) -> None: ...

class Consumer(_message.Message):
    __slots__ = ["lag", "name", "next_sequence"]
    LAG_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEXT_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    lag: int
    name: str
    next_sequence: int
    def __init__(self, name: _Optional[str] = ..., next_sequence: _Optional[int] = ..., lag: _Optional[int] = ...) -> None: ...

class Container(_message.Message):
    __slots__ = ["closed", "kind", "positive", "size_class", "type", "volume"]
    CLOSED_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    POSITIVE_FIELD_NUMBER: _ClassVar[int]
    SIZE_CLASS_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    VOLUME_FIELD_NUMBER: _ClassVar[int]
    closed: bool
    kind: ContainerKind
    positive: bool
    size_class: int
    type: _exact_pb2.Exact
    volume: _exact_pb2.Exact
    def __init__(self, kind: _Optional[_Union[ContainerKind, str]] = ..., size_class: _Optional[int] = ..., type: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., volume: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., positive: bool = ..., closed: bool = ...) -> None: ...

class CreateSessionRequest(_message.Message):
    __slots__ = ["capacity", "decimal_places", "drop_shipped", "expected_items", "expire_after", "item_overhead", "max_items_per_bin", "max_open_bins", "max_ratio", "max_wait", "oversize_rule", "parameter_set", "policy", "seal_at", "session_id", "size_multiple"]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    DECIMAL_PLACES_FIELD_NUMBER: _ClassVar[int]
    DROP_SHIPPED_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_ITEMS_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_AFTER_FIELD_NUMBER: _ClassVar[int]
    ITEM_OVERHEAD_FIELD_NUMBER: _ClassVar[int]
    MAX_ITEMS_PER_BIN_FIELD_NUMBER: _ClassVar[int]
    MAX_OPEN_BINS_FIELD_NUMBER: _ClassVar[int]
    MAX_RATIO_FIELD_NUMBER: _ClassVar[int]
    MAX_WAIT_FIELD_NUMBER: _ClassVar[int]
    OVERSIZE_RULE_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    POLICY_FIELD_NUMBER: _ClassVar[int]
    SEAL_AT_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SIZE_MULTIPLE_FIELD_NUMBER: _ClassVar[int]
    capacity: int
    decimal_places: int
    drop_shipped: bool
    expected_items: int
    expire_after: _duration_pb2.Duration
    item_overhead: int
    max_items_per_bin: int
    max_open_bins: int
    max_ratio: str
    max_wait: _duration_pb2.Duration
    oversize_rule: OversizeRule
    parameter_set: str
    policy: Policy
    seal_at: int
    session_id: str
    size_multiple: int
    def __init__(self, session_id: _Optional[str] = ..., capacity: _Optional[int] = ..., decimal_places: _Optional[int] = ..., policy: _Optional[_Union[Policy, str]] = ..., parameter_set: _Optional[str] = ..., max_ratio: _Optional[str] = ..., oversize_rule: _Optional[_Union[OversizeRule, str]] = ..., max_open_bins: _Optional[int] = ..., max_items_per_bin: _Optional[int] = ..., seal_at: _Optional[int] = ..., max_wait: _Optional[_Union[_duration_pb2.Duration, _Mapping]] = ..., item_overhead: _Optional[int] = ..., size_multiple: _Optional[int] = ..., expected_items: _Optional[int] = ..., drop_shipped: bool = ..., expire_after: _Optional[_Union[_duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class CreateSessionResponse(_message.Message):
    __slots__ = ["session"]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    session: Session
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ...) -> None: ...

class DeleteConsumerRequest(_message.Message):
    __slots__ = ["consumer", "session_id", "session_uid"]
    CONSUMER_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    consumer: str
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ..., consumer: _Optional[str] = ...) -> None: ...

class DeleteConsumerResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DeleteSessionRequest(_message.Message):
    __slots__ = ["session_id", "session_uid"]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ...) -> None: ...

class DeleteSessionResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class FinishSessionRequest(_message.Message):
    __slots__ = ["session_id", "session_uid"]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ...) -> None: ...

class FinishSessionResponse(_message.Message):
    __slots__ = ["session"]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    session: Session
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ...) -> None: ...

class GetBinRequest(_message.Message):
    __slots__ = ["bin", "page_size", "page_token", "session_id"]
    BIN_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    bin: int
    page_size: int
    page_token: str
    session_id: str
    def __init__(self, session_id: _Optional[str] = ..., bin: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class GetBinResponse(_message.Message):
    __slots__ = ["bin", "next_page_token"]
    BIN_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    bin: Bin
    next_page_token: str
    def __init__(self, bin: _Optional[_Union[Bin, _Mapping]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class GetServerInfoRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetServerInfoResponse(_message.Message):
    __slots__ = ["max_batch_bytes", "max_batch_items", "max_label_bytes", "max_session_items", "version"]
    MAX_BATCH_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_BATCH_ITEMS_FIELD_NUMBER: _ClassVar[int]
    MAX_LABEL_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_SESSION_ITEMS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    max_batch_bytes: int
    max_batch_items: int
    max_label_bytes: int
    max_session_items: int
    version: str
    def __init__(self, version: _Optional[str] = ..., max_batch_items: _Optional[int] = ..., max_batch_bytes: _Optional[int] = ..., max_label_bytes: _Optional[int] = ..., max_session_items: _Optional[int] = ...) -> None: ...

class GetSessionRequest(_message.Message):
    __slots__ = ["session_id"]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    session_id: str
    def __init__(self, session_id: _Optional[str] = ...) -> None: ...

class GetSessionResponse(_message.Message):
    __slots__ = ["session"]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    session: Session
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ...) -> None: ...

class Guarantee(_message.Message):
    __slots__ = ["additive_constant", "floor", "ratio"]
    ADDITIVE_CONSTANT_FIELD_NUMBER: _ClassVar[int]
    FLOOR_FIELD_NUMBER: _ClassVar[int]
    RATIO_FIELD_NUMBER: _ClassVar[int]
    additive_constant: int
    floor: _exact_pb2.Exact
    ratio: _exact_pb2.Exact
    def __init__(self, ratio: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., additive_constant: _Optional[int] = ..., floor: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ...) -> None: ...

class ListAssignmentsRequest(_message.Message):
    __slots__ = ["first_item", "page_size", "page_token", "session_id"]
    FIRST_ITEM_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    first_item: int
    page_size: int
    page_token: str
    session_id: str
    def __init__(self, session_id: _Optional[str] = ..., first_item: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListAssignmentsResponse(_message.Message):
    __slots__ = ["bins", "first_item", "labels", "next_page_token", "sizes"]
    BINS_FIELD_NUMBER: _ClassVar[int]
    FIRST_ITEM_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    bins: _containers.RepeatedScalarFieldContainer[int]
    first_item: int
    labels: _containers.RepeatedScalarFieldContainer[str]
    next_page_token: str
    sizes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, first_item: _Optional[int] = ..., sizes: _Optional[_Iterable[int]] = ..., bins: _Optional[_Iterable[int]] = ..., labels: _Optional[_Iterable[str]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListBinsRequest(_message.Message):
    __slots__ = ["first_bin", "page_size", "page_token", "session_id", "state", "view"]
    FIRST_BIN_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    first_bin: int
    page_size: int
    page_token: str
    session_id: str
    state: BinState
    view: BinView
    def __init__(self, session_id: _Optional[str] = ..., state: _Optional[_Union[BinState, str]] = ..., view: _Optional[_Union[BinView, str]] = ..., first_bin: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListBinsResponse(_message.Message):
    __slots__ = ["bins", "next_page_token"]
    BINS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    bins: _containers.RepeatedCompositeFieldContainer[Bin]
    next_page_token: str
    def __init__(self, bins: _Optional[_Iterable[_Union[Bin, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListSessionsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSessionsResponse(_message.Message):
    __slots__ = ["next_page_token", "sessions"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SESSIONS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    sessions: _containers.RepeatedCompositeFieldContainer[Session]
    def __init__(self, sessions: _Optional[_Iterable[_Union[Session, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class PackBatchRequest(_message.Message):
    __slots__ = ["labels", "offset", "producer", "session_id", "session_uid", "sizes"]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    PRODUCER_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    labels: _containers.RepeatedScalarFieldContainer[str]
    offset: int
    producer: str
    session_id: str
    session_uid: str
    sizes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, session_id: _Optional[str] = ..., sizes: _Optional[_Iterable[int]] = ..., labels: _Optional[_Iterable[str]] = ..., producer: _Optional[str] = ..., offset: _Optional[int] = ..., session_uid: _Optional[str] = ...) -> None: ...

class PackBatchResponse(_message.Message):
    __slots__ = ["bins", "next_offset", "sealed_bins"]
    BINS_FIELD_NUMBER: _ClassVar[int]
    NEXT_OFFSET_FIELD_NUMBER: _ClassVar[int]
    SEALED_BINS_FIELD_NUMBER: _ClassVar[int]
    bins: _containers.RepeatedScalarFieldContainer[int]
    next_offset: int
    sealed_bins: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, bins: _Optional[_Iterable[int]] = ..., sealed_bins: _Optional[_Iterable[int]] = ..., next_offset: _Optional[int] = ...) -> None: ...

class PackRequest(_message.Message):
    __slots__ = ["labels", "offset", "producer", "session_id", "session_uid", "sizes"]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    PRODUCER_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    labels: _containers.RepeatedScalarFieldContainer[str]
    offset: int
    producer: str
    session_id: str
    session_uid: str
    sizes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, session_id: _Optional[str] = ..., sizes: _Optional[_Iterable[int]] = ..., labels: _Optional[_Iterable[str]] = ..., producer: _Optional[str] = ..., offset: _Optional[int] = ..., session_uid: _Optional[str] = ...) -> None: ...

class PackResponse(_message.Message):
    __slots__ = ["bins", "next_offset", "sealed_bins"]
    BINS_FIELD_NUMBER: _ClassVar[int]
    NEXT_OFFSET_FIELD_NUMBER: _ClassVar[int]
    SEALED_BINS_FIELD_NUMBER: _ClassVar[int]
    bins: _containers.RepeatedScalarFieldContainer[int]
    next_offset: int
    sealed_bins: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, bins: _Optional[_Iterable[int]] = ..., sealed_bins: _Optional[_Iterable[int]] = ..., next_offset: _Optional[int] = ...) -> None: ...

class RetireProducerRequest(_message.Message):
    __slots__ = ["producer", "session_id", "session_uid"]
    PRODUCER_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    producer: str
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ..., producer: _Optional[str] = ...) -> None: ...

class RetireProducerResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SealBinsRequest(_message.Message):
    __slots__ = ["before_bin", "bins", "session_id", "session_uid"]
    BEFORE_BIN_FIELD_NUMBER: _ClassVar[int]
    BINS_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    before_bin: int
    bins: _containers.RepeatedScalarFieldContainer[int]
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ..., bins: _Optional[_Iterable[int]] = ..., before_bin: _Optional[int] = ...) -> None: ...

class SealBinsResponse(_message.Message):
    __slots__ = ["sealed_count"]
    SEALED_COUNT_FIELD_NUMBER: _ClassVar[int]
    sealed_count: int
    def __init__(self, sealed_count: _Optional[int] = ...) -> None: ...

class SealCount(_message.Message):
    __slots__ = ["count", "reason"]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    count: int
    reason: SealReason
    def __init__(self, reason: _Optional[_Union[SealReason, str]] = ..., count: _Optional[int] = ...) -> None: ...

class SealedBin(_message.Message):
    __slots__ = ["bin", "items", "labels", "load", "more", "reason", "sequence", "sizes"]
    BIN_FIELD_NUMBER: _ClassVar[int]
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    bin: int
    items: _containers.RepeatedScalarFieldContainer[int]
    labels: _containers.RepeatedScalarFieldContainer[str]
    load: int
    more: bool
    reason: SealReason
    sequence: int
    sizes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, sequence: _Optional[int] = ..., bin: _Optional[int] = ..., load: _Optional[int] = ..., reason: _Optional[_Union[SealReason, str]] = ..., items: _Optional[_Iterable[int]] = ..., sizes: _Optional[_Iterable[int]] = ..., labels: _Optional[_Iterable[str]] = ..., more: bool = ...) -> None: ...

class Session(_message.Message):
    __slots__ = ["bin_count", "capacity", "consumers", "create_time", "damaged", "decimal_places", "drop_shipped", "dropped_bin_count", "dropped_item_count", "excused_bin_count", "expected_items", "expire_after", "fill", "finished", "guarantee", "id", "item_count", "item_overhead", "lower_bound", "max_items_per_bin", "max_open_bins", "max_ratio", "max_wait", "next_offsets", "open_bin_count", "overruled_item_count", "oversize_item_count", "oversize_rule", "parameter_set", "policy", "seal_at", "seal_counts", "sealed_bin_count", "size_multiple", "total_size", "uid"]
    class NextOffsetsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    CONSUMERS_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    DAMAGED_FIELD_NUMBER: _ClassVar[int]
    DECIMAL_PLACES_FIELD_NUMBER: _ClassVar[int]
    DROPPED_BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    DROPPED_ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    DROP_SHIPPED_FIELD_NUMBER: _ClassVar[int]
    EXCUSED_BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_ITEMS_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_AFTER_FIELD_NUMBER: _ClassVar[int]
    FILL_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    GUARANTEE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    ITEM_OVERHEAD_FIELD_NUMBER: _ClassVar[int]
    LOWER_BOUND_FIELD_NUMBER: _ClassVar[int]
    MAX_ITEMS_PER_BIN_FIELD_NUMBER: _ClassVar[int]
    MAX_OPEN_BINS_FIELD_NUMBER: _ClassVar[int]
    MAX_RATIO_FIELD_NUMBER: _ClassVar[int]
    MAX_WAIT_FIELD_NUMBER: _ClassVar[int]
    NEXT_OFFSETS_FIELD_NUMBER: _ClassVar[int]
    OPEN_BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    OVERRULED_ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    OVERSIZE_ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    OVERSIZE_RULE_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    POLICY_FIELD_NUMBER: _ClassVar[int]
    SEALED_BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    SEAL_AT_FIELD_NUMBER: _ClassVar[int]
    SEAL_COUNTS_FIELD_NUMBER: _ClassVar[int]
    SIZE_MULTIPLE_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SIZE_FIELD_NUMBER: _ClassVar[int]
    UID_FIELD_NUMBER: _ClassVar[int]
    bin_count: int
    capacity: int
    consumers: _containers.RepeatedCompositeFieldContainer[Consumer]
    create_time: _timestamp_pb2.Timestamp
    damaged: bool
    decimal_places: int
    drop_shipped: bool
    dropped_bin_count: int
    dropped_item_count: int
    excused_bin_count: int
    expected_items: int
    expire_after: _duration_pb2.Duration
    fill: float
    finished: bool
    guarantee: Guarantee
    id: str
    item_count: int
    item_overhead: int
    lower_bound: int
    max_items_per_bin: int
    max_open_bins: int
    max_ratio: _exact_pb2.Exact
    max_wait: _duration_pb2.Duration
    next_offsets: _containers.ScalarMap[str, int]
    open_bin_count: int
    overruled_item_count: int
    oversize_item_count: int
    oversize_rule: OversizeRule
    parameter_set: str
    policy: Policy
    seal_at: int
    seal_counts: _containers.RepeatedCompositeFieldContainer[SealCount]
    sealed_bin_count: int
    size_multiple: int
    total_size: _exact_pb2.Exact
    uid: str
    def __init__(self, id: _Optional[str] = ..., uid: _Optional[str] = ..., capacity: _Optional[int] = ..., decimal_places: _Optional[int] = ..., policy: _Optional[_Union[Policy, str]] = ..., parameter_set: _Optional[str] = ..., max_ratio: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., oversize_rule: _Optional[_Union[OversizeRule, str]] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., guarantee: _Optional[_Union[Guarantee, _Mapping]] = ..., finished: bool = ..., item_count: _Optional[int] = ..., bin_count: _Optional[int] = ..., sealed_bin_count: _Optional[int] = ..., oversize_item_count: _Optional[int] = ..., overruled_item_count: _Optional[int] = ..., lower_bound: _Optional[int] = ..., total_size: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., fill: _Optional[float] = ..., next_offsets: _Optional[_Mapping[str, int]] = ..., damaged: bool = ..., max_open_bins: _Optional[int] = ..., max_items_per_bin: _Optional[int] = ..., seal_at: _Optional[int] = ..., max_wait: _Optional[_Union[_duration_pb2.Duration, _Mapping]] = ..., item_overhead: _Optional[int] = ..., size_multiple: _Optional[int] = ..., expected_items: _Optional[int] = ..., drop_shipped: bool = ..., expire_after: _Optional[_Union[_duration_pb2.Duration, _Mapping]] = ..., open_bin_count: _Optional[int] = ..., seal_counts: _Optional[_Iterable[_Union[SealCount, _Mapping]]] = ..., excused_bin_count: _Optional[int] = ..., consumers: _Optional[_Iterable[_Union[Consumer, _Mapping]]] = ..., dropped_bin_count: _Optional[int] = ..., dropped_item_count: _Optional[int] = ...) -> None: ...

class WatchBinsRequest(_message.Message):
    __slots__ = ["consumer", "cursor", "from_sequence", "no_wait", "session_id", "session_uid"]
    CONSUMER_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    FROM_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    NO_WAIT_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    consumer: str
    cursor: str
    from_sequence: int
    no_wait: bool
    session_id: str
    session_uid: str
    def __init__(self, session_id: _Optional[str] = ..., session_uid: _Optional[str] = ..., consumer: _Optional[str] = ..., from_sequence: _Optional[int] = ..., cursor: _Optional[str] = ..., no_wait: bool = ...) -> None: ...

class WatchBinsResponse(_message.Message):
    __slots__ = ["bins", "cursor", "next_sequence", "session_uid"]
    BINS_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    NEXT_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    SESSION_UID_FIELD_NUMBER: _ClassVar[int]
    bins: _containers.RepeatedCompositeFieldContainer[SealedBin]
    cursor: str
    next_sequence: int
    session_uid: str
    def __init__(self, bins: _Optional[_Iterable[_Union[SealedBin, _Mapping]]] = ..., cursor: _Optional[str] = ..., session_uid: _Optional[str] = ..., next_sequence: _Optional[int] = ...) -> None: ...

class Policy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class OversizeRule(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class SealReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class BinState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class BinView(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ContainerKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
