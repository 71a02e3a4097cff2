"""How far a run has come, by analysis: bars on a terminal, and a few plain lines elsewhere."""

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from statistics import fmean

WEBS, REPORT = "food webs", "report"
_WEB_RULES = ("retrieve", "base_web", "published_webs", "fresh_webs")
_SHARD_WEIGHT = 4.0
"""A shard is taken to last as long as this many other jobs, until both kinds have been timed."""
_JOBS_TO_JUDGE = 3


def duration(seconds: float) -> str:
    """Word a time no more finely than an estimate of it deserves."""
    if seconds < 55:
        return f"{max(5, 5 * round(seconds / 5))} s"
    return f"{round(seconds / 60)} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _weight(rule: str) -> float:
    return _SHARD_WEIGHT if rule.endswith("_shard") or rule == "fresh_webs" else 1.0


class Tally:
    """The jobs of a run: those that wait, those that are running, and how long the rest took."""

    def __init__(
        self,
        jobs: Mapping[str, int],
        analyses: Iterable[str],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._analyses, self._clock, self._opened = list(analyses), clock, clock()
        self._left = Counter({rule: n for rule, n in jobs.items() if rule not in ("all", "total")})
        self._running: dict[int, tuple[str, float]] = {}
        self._times: dict[str, list[float]] = defaultdict(list)
        counts: Counter[str] = Counter()
        for rule, count in self._left.items():
            counts[self.part(rule)] += count
        self.totals = {p: counts[p] for p in (WEBS, *self._analyses, REPORT) if counts[p]}
        self.done: Counter[str] = Counter()

    def part(self, rule: str) -> str:
        """Name the analysis that a rule belongs to, or else the part of the study."""
        names = [n for n in self._analyses if rule.removeprefix("draw_").startswith(f"{n}_")]
        return WEBS if rule in _WEB_RULES else max(names, key=len, default=REPORT)

    def start(self, job: int, rule: str) -> None:
        """Note that a job has started, or has started again."""
        if rule in self._left:
            self._running[job] = (rule, self._clock())

    def finish(self, job: int) -> str | None:
        """Note that a job has finished, and return its part of the study."""
        if job not in self._running:
            return None
        rule, started = self._running.pop(job)
        self._times[rule].append(self._clock() - started)
        self._left[rule] -= 1
        self.done[self.part(rule)] += 1
        return self.part(rule)

    def _expected(self, rule: str) -> float:
        """Judge a job by finished ones of its rule, or else of its kind, or else of any kind."""
        alike = [other for other in self._times if _weight(other) == _weight(rule)]
        rules = [rule] if rule in self._times else alike or list(self._times)
        return _weight(rule) * fmean(fmean(self._times[each]) / _weight(each) for each in rules)

    def seconds_left(self) -> float | None:
        """Estimate the time to the end, if jobs go on side by side as they have so far."""
        if self.done.total() < _JOBS_TO_JUDGE:
            return None
        now = self._clock()
        spent = [(rule, now - started) for rule, started in self._running.values()]
        work = sum(self._expected(rule) * count for rule, count in self._left.items())
        work -= sum(min(seconds, 0.8 * self._expected(rule)) for rule, seconds in spent)
        busy = sum(map(sum, self._times.values())) + sum(seconds for _, seconds in spent)
        return work * (now - self._opened) / busy if busy else None

    def outlook(self) -> str:
        """Say how many jobs are done and, once it can be judged, how long the rest will take."""
        done, total, left = self.done.total(), sum(self.totals.values()), self.seconds_left()
        words = f"{done:,} of {total:,} jobs"
        return words if left is None or done == total else f"{words}, about {duration(left)} left"


class Lines:
    """A line at the start, and one as each analysis ends."""

    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        count = sum(tally.totals.values())
        self._say(f"Running {count:,} job{'s' * (count != 1)}: {', '.join(tally.totals)}.")

    def _say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def advance(self, part: str) -> None:
        """Show that a job of this part has finished."""
        if self.tally.done[part] == self.tally.totals[part] and part != REPORT:
            self._say(f"Done: {part} ({self.tally.outlook()}).")

    def close(self) -> None:
        """Leave the screen to what follows."""


class Bars:
    """A bar for each analysis, which all go when the run ends."""

    def __init__(self, tally: Tally) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress

        self.tally = tally
        self._bars = Progress(
            "{task.description}",
            BarColumn(bar_width=20),
            MofNCompleteColumn(),
            "{task.fields[note]}",
            console=Console(file=sys.stderr),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=1,
        )
        totals = {**tally.totals, "all": sum(tally.totals.values())}
        self._rows = {
            part: self._bars.add_task(part, total=total, note="") for part, total in totals.items()
        }
        self._bars.start()

    def advance(self, part: str) -> None:
        """Show that a job of this part has finished."""
        left = self.tally.seconds_left()
        note = "" if left is None else f"about {duration(left)} left"
        self._bars.advance(self._rows[part])
        self._bars.update(self._rows["all"], advance=1, note=note)

    def close(self) -> None:
        """Leave the screen to what follows."""
        self._bars.stop()
