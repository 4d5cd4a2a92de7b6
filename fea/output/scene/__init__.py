"""What the pictures, the report's 3D view and the window share: surface, colours and viewpoint."""
