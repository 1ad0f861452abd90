from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class Exact(_message.Message):
    __slots__ = ["approximate", "exact"]
    APPROXIMATE_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    approximate: float
    exact: str
    def __init__(self, exact: _Optional[str] = ..., approximate: _Optional[float] = ...) -> None: ...
