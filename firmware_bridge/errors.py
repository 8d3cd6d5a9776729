"""What can go wrong between the port and the board."""


class AmplifierError(Exception):
    """The amplifier cannot be used. The message is one line that ends in what to do."""


class UnpluggedError(AmplifierError):
    """The port went away while it was open."""
