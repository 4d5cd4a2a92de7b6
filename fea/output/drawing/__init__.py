"""Pictures of the part. PyVista is imported only in the process that renders them."""
