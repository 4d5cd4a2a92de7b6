"""Parts that come as meshes: reading them, and refining them without their CAD."""
