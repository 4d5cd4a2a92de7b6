"""The quantities that a check can measure, by family, and the unit of each."""

DISPLACEMENTS = ("ux", "uy", "uz", "displacement")
STRESS_COMPONENTS = ("sxx", "syy", "szz", "sxy", "syz", "sxz")
STRESSES = (*STRESS_COMPONENTS, "von_mises", "s1", "s3", "max_shear")
ROTATIONS = ("rx", "ry", "rz")
INERTIAS = ("inertia", "inertia_x", "inertia_y", "inertia_z")
SECTION_PROPERTIES = ("area", *INERTIAS)
SECTION_STRESSES = ("axial_stress", "bending_stress", "shear_stress")
SECTION_RESULTANTS = ("axial_force", "shear_force", "bending_moment", "torque", *SECTION_STRESSES)
REACTIONS = ("reaction_x", "reaction_y", "reaction_z", "reaction")
MODAL = ("buckling_factor", "frequency")
WHOLE_PART = ("volume", "mass")
GEOMETRIC = (*SECTION_PROPERTIES, *WHOLE_PART)

# The unit in which a check reports each. The engine's own is the same, but for mass: tonnes.
DEFAULT_UNITS = {
    **dict.fromkeys(DISPLACEMENTS, "mm"),
    **dict.fromkeys((*STRESSES, *SECTION_STRESSES), "MPa"),
    **dict.fromkeys(ROTATIONS, "rad"),
    "area": "mm^2",
    **dict.fromkeys(INERTIAS, "mm^4"),
    **dict.fromkeys(("axial_force", "shear_force", *REACTIONS), "N"),
    **dict.fromkeys(("bending_moment", "torque"), "N*mm"),
    "buckling_factor": "",
    "frequency": "Hz",
    "volume": "mm^3",
    "mass": "kg",
}
