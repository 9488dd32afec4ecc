"""How many trials one launch on a card may take.

Nothing can stop a running kernel, and a display's watchdog ends one after a few seconds. A trial's length is
not known beforehand, so launches start small and grow by their measured times.
"""

LAUNCH_SECONDS = 0.1  # that a launch should take
FIRST_TRIALS = 2**14  # about as many as a small card runs at once, so they take the time of one
FEWEST_TRIALS = 2**10  # fewer would take no less time
GROWTH = 2**6  # at most, from one launch to the next, as a few trials may have missed the long ones


class Pace:
    def __init__(self) -> None:
        self.trials = FIRST_TRIALS

    def note(self, trials: int, seconds: float) -> None:
        """A launch that was small by choice says nothing against a larger one."""
        affordable = int(trials * LAUNCH_SECONDS / max(seconds, 1e-9))
        if seconds > LAUNCH_SECONDS:
            self.trials = max(affordable, FEWEST_TRIALS)
        else:
            self.trials = max(self.trials, min(affordable, GROWTH * trials))
