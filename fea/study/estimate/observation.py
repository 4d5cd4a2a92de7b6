"""What one mesh says about one measure: its value, how wrong that may be, and where to refine."""

from dataclasses import dataclass

from fea.arrays import Flags, Floats
from fea.measure.places import Places
from fea.study import tuning
from fea.study.estimate.peaks import Spot


@dataclass(frozen=True, eq=False)
class Observation:
    """In the engine's units.

    indicator: falls in step with the value's error from mesh to mesh, on a scale of its own.
    local: the part of `indicator` that smaller elements at the place would cut; the rest comes from afar.
    estimate: this mesh's own guess at the error, where it has one.
    floor: the error from geometry and round-off.
    negligible: a change too small to matter.
    typical: the size of such values in this model.
    fleeting, size, edge, excluded_edge, chasing: as in `Peak`.
    on_corner: whether most of its local error arises at a sharp edge, though it is finite there.
    unstable, remark: as in `Modes`.
    doubt: why its contact solve is not trusted. It then has no error bar.
    wall: a thin wall that holds much of the error. If it is `locked`, the value has no error bar.
    """

    value: float | None
    location: Floats | None = None
    indicator: float = 0.0
    local: float = 0.0
    estimate: float | None = None
    fleeting: float = 0.0
    floor: float = 0.0
    negligible: float = 0.0
    typical: float = 0.0
    size: float = 0.0
    edge: Spot | None = None
    excluded_edge: Spot | None = None
    chasing: bool = False
    on_corner: bool = False
    other_side: float | None = None
    unstable: bool = False
    remark: str = ""
    wall: str = ""
    locked: bool = False
    doubt: str = ""

    @property
    def rough_bar(self) -> float:
        """From this mesh alone, for a value that need not be known closely."""
        return tuning.ROUGH * (self.estimate or 0.0) + self.floor


@dataclass(frozen=True, eq=False)
class RefinementIndicator:
    """`shares` of a value's error by element; and `focus` places, each with its own `errors`.

    `target` is the error to aim for. The shares are in its units only where there is a focus.
    A rival has the `slack` by which it lies below the peak. `left` is the share of the error that may
    stay, where less than the usual progress will do.
    `finer` is how many times finer each corner must be in any case.
    A focus `at_corner` lies on a sharp edge, where its error falls slowly.
    `misfits` are each triangle's part in the error of following curved faces, in the value's units.
    """

    shares: Floats | None = None
    focus: Places | None = None
    errors: Floats | None = None
    target: float = 0.0
    finer: Floats | None = None
    at_corner: Flags | None = None
    misfits: Floats | None = None
    slack: Floats | float = 0.0
    left: float | None = None
