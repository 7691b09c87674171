"""The numbers of a layer's pictures: which have come, and which are missing."""

from sbvc.marks import implements

#: A picture comes before all whose numbers are higher by more than this.
MAX_LEAD = 32
#: So many pictures at most are made up for one gap.
MAX_GAP = 1024


@implements("14.3")
def unwrap(number_lsb: int, previous: int) -> int:
    return previous + (number_lsb - previous + 128) % 256 - 128


class Roll:
    """Of a layer that has every `step`th number from `first` on."""

    def __init__(self, first: int, step: int) -> None:
        self._step = step
        #: The lowest number that has not come.
        self.due = first + -first % step
        self._early: set[int] = set()

    @property
    def beyond(self) -> int:
        """The layer's first number above all that have come."""
        return max(self._early) + self._step if self._early else self.due

    @property
    def end(self) -> int:
        """One more than the highest number that has come."""
        return self.beyond - self._step + 1

    def expects(self, number: int) -> bool:
        return number >= self.due and number % self._step == 0 and number not in self._early

    def enter(self, number: int) -> None:
        self._early.add(number)
        while self.due in self._early:
            self._early.remove(self.due)
            self.due += self._step

    @implements("14.9")
    def give_up(self, end: int) -> list[int]:
        """The missing numbers below `end`, which no longer count as missing."""
        missing: list[int] = []
        while self.due < end and len(missing) < MAX_GAP:
            missing.append(self.due)
            self.enter(self.due)
        self.due = max(self.due, end + -end % self._step)
        return missing
