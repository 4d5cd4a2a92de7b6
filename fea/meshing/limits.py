"""How large a mesh will be, and how large a job may be."""

from fea.errors import AnalysisError

MAX_FILE_BYTES = 500_000_000
# Three corner numbers must fit into one 64-bit key.
MAX_CORNERS = 2**21
# Holds where the caller sets no limit: meshing more than this needs tens of gigabytes.
MAX_DOFS = 20_000_000
STEP_SECONDS = 120.0


class TooManyUnknowns(AnalysisError):
    """The mesh has, or would have, about `dofs` unknowns, which is over `limit`."""

    def __init__(self, dofs: int, limit: int) -> None:
        super().__init__(dofs, limit)
        self.dofs = dofs
        self.limit = limit

    def __str__(self) -> str:
        return (
            f"This mesh would have about {self.dofs:,} unknowns, and the limit is {self.limit:,}. "
            "Use a larger size, or raise max_dofs under [mesh]."
        )


def estimate_dofs(cubes: float, squares: float) -> float:
    """The unknowns of a mesh with ∫dV/h³ = `cubes` and ∫dA/h² = `squares`, for local size h."""
    return max(18.0 * cubes + 9.0 * squares, 13.5 * squares)


def refuse_estimate(dofs: float, limit: int) -> None:
    """Stops a mesh that is over the limit by more than an estimate can be wrong."""
    if dofs > 1.5 * limit:
        raise TooManyUnknowns(int(float(f"{min(dofs, 1e18):.2g}")), limit)


def refuse_count(dofs: int, limit: int) -> None:
    if dofs > limit:
        raise TooManyUnknowns(dofs, limit)
