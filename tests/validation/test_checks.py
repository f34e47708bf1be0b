import random

import pytest
from oracles import forward, tiny_instance

import bhfsp
from bhfsp import Instance, Operation, Schedule

LINE = Instance([[2, 3], [2, 1], [1, 1]], [1, 2])
GOOD = [Operation(*row) for row in forward(LINE, [1, 2, 3])]


def constraints(report, check):
    return {violation.constraint for violation in report.violations if violation.check == check}


def changed(index, **fields):
    return [*GOOD[:index], GOOD[index]._replace(**fields), *GOOD[index + 1 :]]


@pytest.mark.parametrize("seed", range(40))
def test_both_accept_decoded_and_slack_schedules(seed):
    instance = tiny_instance(seed)
    for direction in "forward", "backward":
        schedule = bhfsp.decode(instance, range(1, instance.num_jobs + 1), direction)
        late = [
            op._replace(start=op.start + 10**6, end=op.end + 10**6, departure=op.departure + 10**6)
            for op in schedule
        ]
        slow = [
            op._replace(
                start=50 * op.start, end=49 * op.start + op.end, departure=50 * op.departure
            )
            for op in schedule
        ]
        for operations in schedule, late, slow:
            report = bhfsp.verify(instance, Schedule(operations))
            assert (report.violations, report.checks) == ((), ("rules", "milp"))


@pytest.mark.parametrize(
    ("operations", "constraint", "words"),
    [
        (
            changed(3, machine=1),
            6,
            "stage 2, machine 1, holds job 1 from 2 to 5 and job 2 from 4 to 5",
        ),
        (changed(5, start=7, end=8, departure=8), 7, "waits off a machine for 2"),
        (changed(1, end=4, departure=4), 7, "works for 2, but its time is 3"),
        (changed(0, start=1), 5, "works for 1, but its time is 2"),
        (changed(5, departure=5), 8, "departs at 5, before it ends at 6"),
        (changed(0, start=-1, end=1), 5, "before time 0"),
        (changed(1, machine=3), 2, "no machine of that stage"),
        (changed(1, job=9), 2, "not in the instance"),
        (GOOD[:-1], 2, "job 3 has no operation at stage 2"),
        ([*GOOD, GOOD[0]], 2, "job 1 has 2 operations at stage 1"),
        ([], 2, "no operation"),
    ],
)
def test_both_reject_each_kind_of_damage(operations, constraint, words):
    report = bhfsp.verify(LINE, Schedule(operations))
    assert constraint in constraints(report, "rules") & constraints(report, "milp")
    assert any(words in violation.message for violation in report.violations)


def test_a_violation_carries_its_facts():
    for violation in bhfsp.verify(LINE, Schedule(changed(3, machine=1))).violations:
        assert (violation.jobs, violation.stage, violation.machine, violation.amount) == (
            (1, 2),
            2,
            1,
            1,
        )


def test_a_zero_time_needs_a_free_machine():
    instance = Instance([[4], [0]], [1])
    for moment, feasible in (0, True), (2, False), (4, True):
        report = bhfsp.verify(instance, Schedule([(1, 1, 1, 0, 4, 4), (2, 1, 1, *[moment] * 3)]))
        assert (
            constraints(report, "rules")
            == constraints(report, "milp")
            == (set() if feasible else {6})
        )


def test_a_false_makespan_is_a_violation():
    assert bhfsp.verify(LINE, Schedule(GOOD), makespan=6).feasible
    report = bhfsp.verify(LINE, Schedule(GOOD), makespan=5)
    assert constraints(report, "rules") == constraints(report, "milp") == {9}


def test_the_checks_agree_on_random_damage():
    verdicts = []
    for seed in range(300):
        rng, instance = random.Random(seed), tiny_instance(seed, 4, 3)
        rows = forward(instance, range(1, instance.num_jobs + 1))
        row, step = rng.choice(rows), rng.choice([-1, 1])
        if seed % 2:
            row[rng.randrange(6)] += step
        else:
            for other in rows:
                other[3:] = [time + step * (other[0] == row[0]) for time in other[3:]]
        report = bhfsp.verify(instance, Schedule(rows))
        assert bool(constraints(report, "rules")) == bool(constraints(report, "milp")), seed
        verdicts.append(report.feasible)
    assert 30 < sum(verdicts) < 270


@pytest.mark.long
def test_a_large_model_is_checked_only_on_request():
    instance = bhfsp.generate(150, 1, 1)
    schedule = bhfsp.decode(instance, range(1, 151))
    assert bhfsp.verify(instance, schedule).checks == ("rules",)
    assert bhfsp.verify(instance, schedule, milp=True).checks == ("rules", "milp")
