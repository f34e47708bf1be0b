"""Both checks on the features of real lines."""

import random

import pytest
from plant_oracles import plant_optimum, tiny_instance_of

import bhfsp
from bhfsp.instances.milp_size import milp_rows
from bhfsp.instances.problem import Problem

ONE = {"times": [[2], [3]], "machines": [1]}
BACK_TO_BACK = [(1, 1, 1, 0, 2, 2), (2, 1, 1, 2, 5, 5)]


@pytest.mark.parametrize(
    ("keywords", "operations", "constraint", "words"),
    [
        (
            ONE | {"setups": [[[0, 1], [0, 0]]]},
            BACK_TO_BACK,
            11,
            "setup of 1 after job 1 lasts until 3",
        ),
        (ONE | {"first_setups": [[4, 0]]}, BACK_TO_BACK, 11, "setup of 4 for its first job"),
        (ONE | {"release": [0, 2.5]}, BACK_TO_BACK, 12, "before its release at 2.5"),
        (ONE | {"downtime": [[1, 1, 4, 9]]}, BACK_TO_BACK, 13, "down from 4 to 9"),
        (
            {"times": [[0]], "machines": [1], "downtime": [[1, 1, 0, 2]]},
            [(1, 1, 1, 1, 1, 1)],
            13,
            "down",
        ),
        ({"times": [[[None, 2]]], "machines": [2]}, [(1, 1, 1, 0, 2, 2)], 10, "may not use"),
        ({"times": [[[3, 2]]], "machines": [2]}, [(1, 1, 1, 0, 2, 2)], 5, "its time is 3"),
        (
            {"times": [[1, None]], "machines": [1, 1]},
            [(1, 1, 1, 0, 1, 1), (1, 2, 1, 1, 1, 1)],
            2,
            "skips",
        ),
        (
            {"times": [[1, None, 1]], "machines": [1] * 3, "buffers": ["unlimited", 0]},
            [(1, 1, 1, 0, 1, 1), (1, 3, 1, 2, 3, 3)],
            7,
            "waits off a machine",
        ),
    ],
)
def test_both_checks_reject_a_breach(keywords, operations, constraint, words):
    report = bhfsp.verify(bhfsp.Instance(**keywords), bhfsp.Schedule(operations))
    assert {(v.check, v.constraint) for v in report.violations} >= {
        ("rules", constraint),
        ("milp", constraint),
    }
    assert words in report.violations[0].message


@pytest.mark.parametrize("seed", range(150))
def test_both_checks_agree_with_the_oracle_on_random_schedules(seed):
    instance, keywords, objective = tiny_instance_of(seed)
    rng, jobs = random.Random(seed), range(1, instance.num_jobs + 1)
    sound = [list(op) for op in bhfsp.decode(instance, rng.sample(jobs, len(jobs)))]
    for changes in range(3):
        operations = [op.copy() for op in rng.sample(sound, len(sound))]
        for _ in range(changes):
            chosen, step = rng.choice(operations), rng.choice([-2, -1, 1, 3])
            if rng.random() < 0.3:
                chosen[2] = rng.randint(1, instance.machines[chosen[1] - 1])
            for op in operations if rng.random() < 0.6 else [chosen]:
                op[3:] = [time + step * (op[0] == chosen[0]) for time in op[3:]]
        report = bhfsp.verify(instance, bhfsp.Schedule(operations), objective=objective)
        value = plant_optimum(keywords, objective, operations)
        assert {v.check for v in report.violations} == (
            set() if value is not None else {"rules", "milp"}
        )
        assert value in (None, report.value)
        assert changes or report.feasible


@pytest.mark.parametrize("seed", range(40))
def test_the_rows_are_counted_rightly(seed):
    instance, _, objective = tiny_instance_of(seed)
    model = bhfsp.milp.build_model(instance, objective=objective)
    assert model.nconstraints() == milp_rows(Problem.of(instance, objective))


def test_operations_at_one_instant_may_go_in_any_order_that_suits():
    setups = [[0, 9, 9], [9, 0, 0], [0, 9, 0]]  # only 2, 3, 1 needs none
    schedule = bhfsp.Schedule([(job, 1, 1, 0, 0, 0) for job in (1, 2, 3)])
    assert bhfsp.verify(bhfsp.Instance([[0]] * 3, [1], setups=[setups]), schedule).feasible
    barred = bhfsp.Instance([[0]] * 3, [1], setups=[setups], first_setups=[[0, 1, 0]])
    assert {v.check for v in bhfsp.verify(barred, schedule).violations} == {"rules", "milp"}


def test_the_report_has_the_value_the_late_jobs_and_the_setup_time():
    instance = bhfsp.Instance(**ONE, setups=[[[0, 1.5], [0, 0]]], due=[2, 4], weights=[1, 0.5])
    records = [{"job": 1, "stage": 1, "start": 0}, {"job": 2, "stage": 1, "start": 4}]
    report = bhfsp.verify(instance, records, objective="tardiness")
    assert (report.value, report.late_jobs, report.makespan) == (1.5, (2,), 7)
    assert (report.stages[0].setup, report.stages[0].idle) == (1.5, 0.5)
    assert "does not use the due dates" in bhfsp.verify(instance, records).notes[-1]
    claim = {"operations": records, "objective": "tardiness", "value": 1}
    assert "tardiness is 1.5, not 1" in bhfsp.verify(instance, claim).violations[0].message


def test_a_departure_that_is_left_out_leaves_room_for_the_setup():
    instance = bhfsp.Instance(
        [[1, 1], [1, 1]], [1, 1], buffers=[1], setups=[[[0, 3], [3, 0]], None]
    )
    starts = {(1, 1): 0, (1, 2): 5, (2, 1): 4, (2, 2): 6}
    records = [{"job": job, "stage": stage, "start": at} for (job, stage), at in starts.items()]
    assert bhfsp.verify(instance, records).feasible


def test_the_last_of_an_instant_may_stay_on_its_machine():
    setups = [[[0] * 4, [9, 0, 0, 0], [0] * 4, [0] * 4], None]
    instance = bhfsp.Instance(
        [[0, 2], [0, 2], [None, 3], [1, 2]], [1, 1], buffers=[2], setups=setups
    )
    starts = {(4, 1): 0, (1, 1): 1, (2, 1): 1, (3, 2): 0, (4, 2): 3, (2, 2): 5, (1, 2): 7}
    records = [{"job": job, "stage": stage, "start": at} for (job, stage), at in starts.items()]
    assert bhfsp.verify(instance, records).feasible


def test_a_distant_date_does_not_blunt_the_checks():
    instance = bhfsp.Instance([[3]], [1], downtime=[[1, 1, 100, 10**14]])
    report = bhfsp.verify(instance, bhfsp.Schedule([(1, 1, 1, 0.4, 2.6, 3.4)]))
    assert {violation.check for violation in report.violations} == {"rules", "milp"}


def test_machines_must_be_given_where_they_matter():
    instance = bhfsp.Instance([[[1, 2]]], [2])
    with pytest.raises(bhfsp.InputError, match="stage 1 has unequal machines"):
        bhfsp.verify(instance, [{"job": 1, "stage": 1, "start": 0}])
    assert bhfsp.verify(instance, [{"job": 1, "stage": 1, "start": 0, "machine": 2}]).makespan == 2
