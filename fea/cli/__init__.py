"""The command line: arguments in, exit status out."""

from fea.cli.app import main

__all__ = ["main"]
