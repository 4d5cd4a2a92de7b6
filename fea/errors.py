"""The two ways in which a run can stop. Each message gives the cause and the remedy."""


class FeaError(Exception):
    """Base of every error that `fea` raises on purpose."""


class InputError(FeaError):
    """The input is wrong. The command line exits with status 2."""


class AnalysisError(FeaError):
    """A valid case could not be meshed or solved. The command line exits with status 3."""
