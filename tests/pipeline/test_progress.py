"""What a run says of its progress."""

import pytest

from forageflow.pipeline.progress import Lines, Tally, duration

ANALYSES = ["value", "value_added"]


def test_rules_are_counted_under_their_analysis():
    rules = ["fresh_webs", "value_shard", "value_added_shard", "draw_value_added_tables", "audit"]
    tally = Tally({**dict.fromkeys(rules, 2), "all": 1, "total": 11}, ANALYSES)
    assert tally.totals == {"food webs": 2, "value": 2, "value_added": 4, "report": 2}


@pytest.mark.parametrize("cores", [1, 4])
def test_the_time_left_for_equal_jobs_is_exact(cores):
    now = 0.0
    tally = Tally({"value_shard": 40}, ANALYSES, lambda: now)
    assert tally.seconds_left() is None
    for wave in range(3):
        jobs = range(wave * cores, (wave + 1) * cores)
        for job in jobs:
            tally.start(job, "value_shard")
        now += 10
        for job in jobs:
            tally.finish(job)
    assert tally.seconds_left() == pytest.approx(400 / cores - 30)


def test_without_a_terminal_each_analysis_gets_one_line_even_if_a_job_is_retried(capsys):
    lines = Lines(tally := Tally({"value_shard": 2, "report": 1, "all": 1}, ANALYSES))
    tally.start(0, "value_shard")
    for job, rule in enumerate(["value_shard", "value_shard", "report", "all"]):
        tally.start(job, rule)
        if part := tally.finish(job):
            lines.advance(part)
    assert capsys.readouterr().err == "Running 3 jobs: value, report.\nDone: value (2 of 3 jobs).\n"


def test_times_are_rounded():
    assert list(map(duration, (0, 22, 100, 7200))) == ["5 s", "20 s", "2 min", "2.0 h"]
