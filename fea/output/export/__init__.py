"""A case's model, written for another program."""

from fea.output.export.files import export

__all__ = ["export"]
