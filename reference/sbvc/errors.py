"""What can go wrong, sorted by the exit status that it gets."""


class SbvcError(Exception):
    """Base of every error that sbvc raises on purpose."""

    exit_status = 1


class StreamError(SbvcError):
    """The stream breaks a numbered requirement of the specification.

    `bit` counts from the start of the stream. `picture` counts in display order from the
    stream's first picture. Each is None where it is not known.
    """

    exit_status = 1

    def __init__(self, requirement: str, problem: str, bit: int | None = None) -> None:
        super().__init__(requirement, problem, bit)
        self.requirement = requirement
        self.problem = problem
        self.bit = bit
        self.picture: int | None = None
        self.layer: str | None = None

    def __str__(self) -> str:
        place = []
        if self.picture is not None:
            place.append(f"picture {self.picture}")
        if self.layer is not None:
            place.append(f"{self.layer} layer")
        if self.bit is not None:
            place.append(f"byte {self.bit // 8} bit {self.bit % 8}")
        return f"{', '.join(place)}: {self.problem}" if place else self.problem


class InputError(SbvcError):
    """Wrong usage, or input that cannot be read."""

    exit_status = 2


class UnsupportedError(SbvcError):
    """Valid input that this version does not handle."""

    exit_status = 3


class SbvcWarning(UserWarning):
    """The work was done, but not quite as asked."""
