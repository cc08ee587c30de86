"""The errors that a user can cause. Each message gives the place, the value and the remedy."""


class HydrofreqError(ValueError):
    """Base of every error that hydrofreq raises on purpose."""


class InputError(HydrofreqError):
    """The data cannot be read or analysed. The command line exits with status 1."""


class OptionError(HydrofreqError):
    """An option or argument is wrong whatever the data. The command line exits with status 2."""
