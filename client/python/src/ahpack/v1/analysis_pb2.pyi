from ahpack.v1 import exact_pb2 as _exact_pb2
from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AssessSessionRequest(_message.Message):
    __slots__ = ["effort", "session_id"]
    EFFORT_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    effort: _duration_pb2.Duration
    session_id: str
    def __init__(self, session_id: _Optional[str] = ..., effort: _Optional[_Union[_duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class AssessSessionResponse(_message.Message):
    __slots__ = ["additive_constant", "bin_count", "effort_exhausted", "first_sequence", "item_count", "optimum_at_least", "optimum_at_most", "proved_ratio", "ratio_at_least", "ratio_at_most"]
    ADDITIVE_CONSTANT_FIELD_NUMBER: _ClassVar[int]
    BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    EFFORT_EXHAUSTED_FIELD_NUMBER: _ClassVar[int]
    FIRST_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    OPTIMUM_AT_LEAST_FIELD_NUMBER: _ClassVar[int]
    OPTIMUM_AT_MOST_FIELD_NUMBER: _ClassVar[int]
    PROVED_RATIO_FIELD_NUMBER: _ClassVar[int]
    RATIO_AT_LEAST_FIELD_NUMBER: _ClassVar[int]
    RATIO_AT_MOST_FIELD_NUMBER: _ClassVar[int]
    additive_constant: int
    bin_count: int
    effort_exhausted: bool
    first_sequence: int
    item_count: int
    optimum_at_least: int
    optimum_at_most: int
    proved_ratio: _exact_pb2.Exact
    ratio_at_least: _exact_pb2.Exact
    ratio_at_most: _exact_pb2.Exact
    def __init__(self, optimum_at_least: _Optional[int] = ..., optimum_at_most: _Optional[int] = ..., bin_count: _Optional[int] = ..., item_count: _Optional[int] = ..., first_sequence: _Optional[int] = ..., ratio_at_least: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., ratio_at_most: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., proved_ratio: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., additive_constant: _Optional[int] = ..., effort_exhausted: bool = ...) -> None: ...

class AuditSessionRequest(_message.Message):
    __slots__ = ["session_id"]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    session_id: str
    def __init__(self, session_id: _Optional[str] = ...) -> None: ...

class AuditSessionResponse(_message.Message):
    __slots__ = ["a", "allowance", "bin_count", "excused_bin_count", "holds", "least_credit", "overruled_item_count", "psi", "total_weight", "witness"]
    ALLOWANCE_FIELD_NUMBER: _ClassVar[int]
    A_FIELD_NUMBER: _ClassVar[int]
    BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    EXCUSED_BIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    HOLDS_FIELD_NUMBER: _ClassVar[int]
    LEAST_CREDIT_FIELD_NUMBER: _ClassVar[int]
    OVERRULED_ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    PSI_FIELD_NUMBER: _ClassVar[int]
    TOTAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    WITNESS_FIELD_NUMBER: _ClassVar[int]
    a: _exact_pb2.Exact
    allowance: int
    bin_count: int
    excused_bin_count: int
    holds: bool
    least_credit: _exact_pb2.Exact
    overruled_item_count: int
    psi: int
    total_weight: _exact_pb2.Exact
    witness: Witness
    def __init__(self, holds: bool = ..., bin_count: _Optional[int] = ..., total_weight: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., psi: _Optional[int] = ..., allowance: _Optional[int] = ..., a: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., witness: _Optional[_Union[Witness, _Mapping]] = ..., least_credit: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., overruled_item_count: _Optional[int] = ..., excused_bin_count: _Optional[int] = ...) -> None: ...

class ContainerType(_message.Message):
    __slots__ = ["share", "type"]
    SHARE_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    share: str
    type: str
    def __init__(self, type: _Optional[str] = ..., share: _Optional[str] = ...) -> None: ...

class GetParameterSetRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetParameterSetResponse(_message.Message):
    __slots__ = ["parameter_set"]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    parameter_set: ParameterSet
    def __init__(self, parameter_set: _Optional[_Union[ParameterSet, _Mapping]] = ...) -> None: ...

class ListParameterSetsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListParameterSetsResponse(_message.Message):
    __slots__ = ["next_page_token", "parameter_sets"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SETS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    parameter_sets: _containers.RepeatedCompositeFieldContainer[ParameterSetSummary]
    def __init__(self, parameter_sets: _Optional[_Iterable[_Union[ParameterSetSummary, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ParameterSet(_message.Message):
    __slots__ = ["classes", "name"]
    CLASSES_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    classes: _containers.RepeatedCompositeFieldContainer[SizeClass]
    name: str
    def __init__(self, name: _Optional[str] = ..., classes: _Optional[_Iterable[_Union[SizeClass, _Mapping]]] = ...) -> None: ...

class ParameterSetSummary(_message.Message):
    __slots__ = ["class_count", "name", "ratio", "scenario_count"]
    CLASS_COUNT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RATIO_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_COUNT_FIELD_NUMBER: _ClassVar[int]
    class_count: int
    name: str
    ratio: _exact_pb2.Exact
    scenario_count: int
    def __init__(self, name: _Optional[str] = ..., class_count: _Optional[int] = ..., scenario_count: _Optional[int] = ..., ratio: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ...) -> None: ...

class Pattern(_message.Message):
    __slots__ = ["items", "sand", "with_huge_item"]
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    SAND_FIELD_NUMBER: _ClassVar[int]
    WITH_HUGE_ITEM_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[PatternItem]
    sand: _exact_pb2.Exact
    with_huge_item: bool
    def __init__(self, with_huge_item: bool = ..., items: _Optional[_Iterable[_Union[PatternItem, _Mapping]]] = ..., sand: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ...) -> None: ...

class PatternItem(_message.Message):
    __slots__ = ["count", "size", "weight"]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    count: int
    size: _exact_pb2.Exact
    weight: _exact_pb2.Exact
    def __init__(self, size: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., weight: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., count: _Optional[int] = ...) -> None: ...

class ScenarioResult(_message.Message):
    __slots__ = ["bound", "heaviest_pattern", "index", "scenario_count", "threshold_class", "witness"]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    HEAVIEST_PATTERN_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_COUNT_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_CLASS_FIELD_NUMBER: _ClassVar[int]
    WITNESS_FIELD_NUMBER: _ClassVar[int]
    bound: _exact_pb2.Exact
    heaviest_pattern: Pattern
    index: int
    scenario_count: int
    threshold_class: int
    witness: Witness
    def __init__(self, index: _Optional[int] = ..., scenario_count: _Optional[int] = ..., witness: _Optional[_Union[Witness, _Mapping]] = ..., threshold_class: _Optional[int] = ..., bound: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., heaviest_pattern: _Optional[_Union[Pattern, _Mapping]] = ...) -> None: ...

class SizeClass(_message.Message):
    __slots__ = ["lower", "types", "upper"]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    TYPES_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    lower: str
    types: _containers.RepeatedCompositeFieldContainer[ContainerType]
    upper: str
    def __init__(self, lower: _Optional[str] = ..., upper: _Optional[str] = ..., types: _Optional[_Iterable[_Union[ContainerType, _Mapping]]] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ["additive_constant", "bound", "claim", "floor", "parameter_set", "proved", "worst_scenario"]
    ADDITIVE_CONSTANT_FIELD_NUMBER: _ClassVar[int]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    CLAIM_FIELD_NUMBER: _ClassVar[int]
    FLOOR_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    PROVED_FIELD_NUMBER: _ClassVar[int]
    WORST_SCENARIO_FIELD_NUMBER: _ClassVar[int]
    additive_constant: int
    bound: _exact_pb2.Exact
    claim: _exact_pb2.Exact
    floor: _exact_pb2.Exact
    parameter_set: str
    proved: bool
    worst_scenario: ScenarioResult
    def __init__(self, proved: bool = ..., bound: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., claim: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., additive_constant: _Optional[int] = ..., worst_scenario: _Optional[_Union[ScenarioResult, _Mapping]] = ..., floor: _Optional[_Union[_exact_pb2.Exact, _Mapping]] = ..., parameter_set: _Optional[str] = ...) -> None: ...

class VerifyRatioRequest(_message.Message):
    __slots__ = ["claim", "custom_parameters", "include_certificate", "max_ratio", "parameter_set", "witnesses"]
    CLAIM_FIELD_NUMBER: _ClassVar[int]
    CUSTOM_PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_CERTIFICATE_FIELD_NUMBER: _ClassVar[int]
    MAX_RATIO_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    WITNESSES_FIELD_NUMBER: _ClassVar[int]
    claim: str
    custom_parameters: ParameterSet
    include_certificate: bool
    max_ratio: str
    parameter_set: str
    witnesses: _containers.RepeatedCompositeFieldContainer[Witness]
    def __init__(self, parameter_set: _Optional[str] = ..., custom_parameters: _Optional[_Union[ParameterSet, _Mapping]] = ..., claim: _Optional[str] = ..., witnesses: _Optional[_Iterable[_Union[Witness, _Mapping]]] = ..., max_ratio: _Optional[str] = ..., include_certificate: bool = ...) -> None: ...

class VerifyRatioResponse(_message.Message):
    __slots__ = ["certificate_part", "scenario", "verdict"]
    CERTIFICATE_PART_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    certificate_part: str
    scenario: ScenarioResult
    verdict: Verdict
    def __init__(self, scenario: _Optional[_Union[ScenarioResult, _Mapping]] = ..., certificate_part: _Optional[str] = ..., verdict: _Optional[_Union[Verdict, _Mapping]] = ...) -> None: ...

class Witness(_message.Message):
    __slots__ = ["u", "v", "w", "x", "y"]
    U_FIELD_NUMBER: _ClassVar[int]
    V_FIELD_NUMBER: _ClassVar[int]
    W_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    u: str
    v: str
    w: str
    x: str
    y: str
    def __init__(self, x: _Optional[str] = ..., y: _Optional[str] = ..., w: _Optional[str] = ..., u: _Optional[str] = ..., v: _Optional[str] = ...) -> None: ...
