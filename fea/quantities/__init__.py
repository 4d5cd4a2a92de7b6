"""Reading values, units and formulas."""
