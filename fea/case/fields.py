"""A temperature that is a formula in x, y and z."""

import numpy as np

from fea.arrays import Floats
from fea.case.entry import Entry
from fea.case.problem import Field
from fea.case.scope import FUNCTIONS, Scope
from fea.case.vectors import AXES
from fea.errors import InputError
from fea.quantities import formula
from fea.quantities.formula import Value
from fea.quantities.kinds import TEMPERATURE, describe
from fea.quantities.rotation import MEASURED
from fea.quantities.tree import names_in
from fea.quantities.units import registry


def evaluate(field: Field, points: Floats) -> Floats:
    """The rise in kelvin at each of the (n, 3) points, which are in mm."""
    try:
        return _evaluate(field, np.asarray(points, dtype=float))
    except InputError as error:
        raise InputError(f'temperature = "{field.formula}": somewhere in the part, {error}') from None


def read_temperature(load: Entry) -> float | Field | None:
    scope, given = load.reading.scope, load.get("temperature")
    tree = load.attempt("temperature", lambda: scope.tree(given))
    if tree is None:
        return None
    coordinates = [name for name in names_in(tree) if name in AXES]
    if not coordinates:
        return load.number("temperature", TEMPERATURE)
    if shadowed := [name for name in coordinates if name in scope.values]:
        load.fault(
            "temperature", f"{shadowed[0]} could be the coordinate or your parameter. Rename the parameter."
        )
        return None
    field = Field(given, scope.definitions(given), scope.decimal)
    # With no points, the dimensions are checked and no value can be out of range.
    load.attempt("temperature", lambda: _evaluate(field, np.empty((0, 3))))
    return field


def _evaluate(field: Field, points: Floats) -> Floats:
    scope = Scope(dict(field.parameters), field.decimal)
    coordinates = {
        axis: Value(registry.Quantity(points[:, index], "mm"), frozenset({MEASURED}))
        for index, axis in enumerate(AXES)
    }
    rise = formula.evaluate(scope.tree(field.formula), scope.values | coordinates, FUNCTIONS).quantity
    if not TEMPERATURE.describes(rise):
        raise InputError(
            f"it is {describe(rise)}, where a temperature rise belongs. x, y and z are lengths: write, "
            'for example, "50 K * x / (100 mm)".'
        )
    return np.zeros(len(points)) + rise.m_as("K")  # type: ignore[no-any-return]
