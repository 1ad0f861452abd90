"""What the analysis service takes and returns. proto/ahpack/v1/analysis.proto has the details."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class ContainerType:
    type: str
    share: str


@dataclass(frozen=True, slots=True)
class SizeClass:
    """The items with lower < size / capacity <= upper."""

    lower: str
    upper: str
    types: list[ContainerType]


@dataclass(frozen=True, slots=True)
class ParameterSet:
    name: str
    classes: list[SizeClass]


@dataclass(frozen=True, slots=True)
class ParameterSetSummary:
    name: str
    class_count: int
    scenario_count: int
    ratio: Fraction


@dataclass(frozen=True, slots=True)
class Witness:
    """A scenario, and the free values of its weight function."""

    x: str
    y: str
    w: str
    u: str = ""
    v: str = ""


@dataclass(frozen=True, slots=True)
class PatternItem:
    size: Fraction
    weight: Fraction
    count: int


@dataclass(frozen=True, slots=True)
class Pattern:
    """The contents of a bin, in fractions of the capacity."""

    with_huge_item: bool
    items: list[PatternItem]
    sand: Fraction


@dataclass(frozen=True, slots=True)
class ScenarioResult:
    index: int
    scenario_count: int
    witness: Witness
    threshold_class: int
    bound: Fraction
    heaviest_pattern: Pattern


@dataclass(frozen=True, slots=True)
class Verdict:
    """On every input, bins <= bound * optimum + additive_constant."""

    proved: bool
    bound: Fraction
    claim: Fraction | None
    additive_constant: int
    worst_scenario: ScenarioResult
    floor: Fraction | None
    parameter_set: str


@dataclass(frozen=True, slots=True)
class Verification:
    """`certificate` is JSON, and empty unless it was asked for."""

    verdict: Verdict
    scenarios: list[ScenarioResult]
    certificate: str


@dataclass(frozen=True, slots=True)
class Audit:
    """Whether a session's bins are within the weight of its items."""

    holds: bool
    bin_count: int
    total_weight: Fraction
    psi: int
    allowance: int
    a: Fraction
    witness: Witness
    least_credit: Fraction | None
    overruled_item_count: int
    excused_bin_count: int


@dataclass(frozen=True, slots=True)
class Assessment:
    """How far a session's packing is from the best possible."""

    optimum_at_least: int
    optimum_at_most: int
    bin_count: int
    item_count: int
    first_sequence: int
    ratio_at_least: Fraction
    ratio_at_most: Fraction
    proved_ratio: Fraction | None
    additive_constant: int
    effort_exhausted: bool
