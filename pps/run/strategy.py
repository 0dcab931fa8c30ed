"""What a strategy is: work for this long, given these witnesses, and say what is proved."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gauss.common.budget import Budget

# A part of a search that any thread or process can do. It can be pickled, and it changes nothing that its strategy
# holds, so a task that is lost or late costs time and nothing else.
Task = Callable[[], Any]


class Vacancy(NamedTuple):
    """A worker that wants a task."""

    workers: int  # in all
    idle: int  # of those, this one included
    seconds: float  # that the task may take
    memory: float  # bytes that it may use
    here: bool  # whether the workers are threads of the run's own, whose memory counts towards its limit


class Strategy(ABC):
    """One way to close the bounds of a run's ledger. It reads the witnesses of the others there.

    Making one should cost nothing, since the run may end before its first turn.
    """

    nodes = 0  # examined so far
    partner = False  # it joins in only once the others have had a start, and works only for as long as they do
    alone = False  # for now, partners would only hold it up
    slow = False  # one step may outlast the time limit, so `work` runs on a thread that the run can abandon

    @abstractmethod
    def work(self, turn: Budget) -> str | None:
        """Take a step, and more until the turn is over. Returns None if there is more to do.

        Otherwise it returns what keeps it from doing more, "rounding" or "memory". A step that cannot be resumed may
        overrun the turn, if it asks `Run.goes_on` or `check` now and then.
        """

    @abstractmethod
    def report(self) -> Sequence[float]:
        """Enter new witnesses, or evidence, in the ledger. Returns a proved lower end for each bound.

        That must cover the nodes of the tasks that are out.
        """

    def most_threads(self) -> float:
        """How many threads of this process are worth their memory, and would not only wait for each other."""
        return 1

    def deal(self, vacancy: Vacancy) -> Task | None:
        """Hand over a part of the search, if there is one to spare."""
        return None

    def collect(self, task: Task, outcome: Any) -> None:
        """Take in what a task has returned. With the outcome None it was lost, and its part is to be done again."""
        raise NotImplementedError
