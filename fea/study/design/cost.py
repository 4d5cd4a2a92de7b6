"""A guess at how long a problem takes beside others, so that a long one is not started last."""

from fea.case import measures
from fea.case.problem import Problem
from fea.case.shapes import Imported, Member, Weld


def cost(problem: Problem) -> float:
    """Thin walls and imported detail make large meshes; peaks and modes make many solves."""
    detail = sum(5 if isinstance(solid.shape, Imported | Member | Weld) else 1 for solid in problem.solids)
    quantities = [check.measure.quantity for check in problem.checks if check.measure]
    return detail * (1 + sum(quantity in (*measures.STRESSES, *measures.MODAL) for quantity in quantities))
