"""Real lines from end to end."""

import json
from pathlib import Path

import pyomo.environ as pyo
import pytest
from plant_oracles import plant_optimum, tiny_instance_of

import bhfsp
from bhfsp.methods import RIVALS

DATED = {"times": [[5], [1]], "machines": [1], "release": [0, 1], "due": [9, 2], "weights": [1, 3]}
PLANT = bhfsp.generate(6, 3, 2, features="all", families=3, buffers=[1, "unlimited"])


@pytest.mark.parametrize("method", ["auto", "exact", "search", "milp", "paper"])
@pytest.mark.parametrize(
    ("keywords", "objective", "best"),
    [
        ({"times": [[1, 20, 1], [9, 0, 9], [9, 0, 9]], "machines": [1] * 3}, "makespan", 40),
        ({"times": [[1, 20, 1], [9, None, 9], [9, None, 9]], "machines": [1] * 3}, "makespan", 29),
        (
            {"times": [[2, 3]] * 2, "machines": [1, 1], "setups": [None, [[0, 4], [6, 0]]]},
            "makespan",
            12,
        ),
        ({"times": [[[2, None], 1], [[3, 9], 1]], "machines": [2, 1]}, "makespan", 6),
        ({"times": [[2, 3]], "machines": [1, 1], "downtime": [[2, 1, 4, 10]]}, "makespan", 13),
        (DATED, "makespan", 6),
        (DATED, "tardiness", 0),
        (DATED, "flow_time", 10),
        (DATED | {"weights": [0.5, 1.25], "release": [0, 0.5]}, "flow_time", 4.5),
    ],
)
def test_small_examples(method, keywords, objective, best):
    options = {"search": {"iterations": 200}, "paper": {"formulation": "paper"}}.get(method, {})
    instance = bhfsp.Instance(**keywords)
    result = bhfsp.solve(instance, method.replace("paper", "milp"), objective=objective, **options)
    assert result.value == result.history[-1].value == bhfsp.verify(instance, result).value
    assert result.lower_bound <= best <= result.value
    assert method == "search" or (result.value, result.status) == (best, "optimal")


@pytest.mark.parametrize("method", ["vig", "neh", "mme", *RIVALS])
def test_the_papers_algorithms_decode_forward(method):
    options = {"decoding": "forward"} if method == "vig" else {}
    result = bhfsp.solve(PLANT, method, objective="tardiness", iterations=20, **options)
    given = bhfsp.verify(PLANT, range(1, 7), objective="tardiness")
    assert result.value == bhfsp.verify(PLANT, result).value <= given.value


def test_backward_decoding_refuses_what_it_cannot_handle():
    with pytest.raises(bhfsp.InputError, match=r"release dates or downtime.*forward"):
        bhfsp.solve(PLANT, "vig", iterations=1)
    assert bhfsp.solve(bhfsp.generate(6, 3, features="setups"), "vig", iterations=5).schedule


def test_with_the_value_equal_the_makespan_is_short():
    line = bhfsp.generate(12, 3, 2)
    instance = bhfsp.Instance(line.times, line.machines, due=[10**4] * 12)
    result = bhfsp.solve(instance, objective="tardiness", iterations=10**5, threads=1)
    assert (result.value, result.status) == (0, "optimal")
    assert result.makespan <= 1.03 * bhfsp.solve(line, "exact").makespan
    assert result.history[-1] == (result.history[-1].seconds, result.makespan, 0)


def test_threads_repeat_and_a_start_is_kept():
    instance = bhfsp.generate(40, 3, 2, features="all", families=4)
    first, second = (
        bhfsp.solve(instance, "search", objective="flow_time", iterations=300, threads=2)
        for _ in "ab"
    )
    assert first.schedule == second.schedule
    assert (
        bhfsp.solve(instance, "search", objective="flow_time", iterations=1, start=first).value
        <= first.value
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_users_model_and_a_mip_start(seed):
    instance, keywords, objective = tiny_instance_of(seed, 3)
    best, model = (
        plant_optimum(keywords, objective),
        bhfsp.milp.build_model(instance, objective=objective),
    )
    own = bhfsp.solve(instance, "milp", objective=objective, model=model)
    start = list(range(1, instance.num_jobs + 1))
    warm = bhfsp.solve(instance, "milp", objective=objective, formulation="paper", start=start)
    assert [(result.value, result.status) for result in (own, warm)] == [(best, "optimal")] * 2


def test_a_users_model_must_be_for_the_same_features_and_objective():
    model = bhfsp.milp.build_model(instance := bhfsp.Instance(**DATED))
    with pytest.raises(bhfsp.InputError, match="other objectives"):
        bhfsp.solve(instance, "milp", model=model, objective="flow_time")
    with pytest.raises(bhfsp.InputError, match="other features"):
        bhfsp.solve(bhfsp.Instance(instance.times, [1]), "milp", model=model)
    model.late = pyo.Constraint(expr=model.C[1, 1] >= 20)
    assert bhfsp.solve(instance, "milp", model=model).makespan == 20


def test_a_users_rows_cannot_make_a_small_big_m_prove_a_false_sum(caplog):
    instance = bhfsp.Instance([[2], [3]], [1])
    for big_m, status in (None, "feasible"), (200, "optimal"):
        model = bhfsp.milp.build_model(instance, objective="flow_time", big_m=big_m)
        model.late = pyo.Constraint(expr=model.C[1, 1] >= 100)
        result = bhfsp.solve(instance, "milp", objective="flow_time", model=model)
        assert result.lower_bound <= 103 <= result.value
        assert result.status == status
    assert "larger big_m" in caplog.text


def test_due_dates_are_needed_and_never_ignored_in_silence(caplog):
    with pytest.raises(bhfsp.InputError, match="needs due dates"):
        bhfsp.solve(bhfsp.read("example:4x3"), objective="tardiness")
    bhfsp.solve(bhfsp.Instance(**DATED))
    assert "does not use the due dates" in caplog.text


def test_the_command_line(cli):
    Path("plant.json").write_text(
        cli(
            "generate --jobs 6 --machines 2,2,2 --features all --families 3 --buffers 1,unlimited"
        ).out
    )
    assert bhfsp.read("plant.json") == PLANT
    outputs = "-o plan.json -o plan.csv -o plan.xlsx --gantt plan.svg --gantt plan.html"
    document = cli(f"solve plant.json --objective tardiness --json {outputs}").json
    assert (document["status"], document["history"][-1]["value"]) == ("optimal", document["value"])
    assert len(document["operations"]) == sum(cell is not None for cell in PLANT.times.flat)
    for file in "plan.json", "plan.csv", "plan.xlsx":
        report = cli(f"verify plant.json {file} --objective tardiness --json").json
        assert (report["feasible"], report["value"]) == (True, document["value"])
    setups = sum(operation.get("setup", 0) for operation in document["operations"])
    assert sum(stage["setup"] for stage in report["stages"]) == setups > 0
    assert "late jobs: " in cli("verify plant.json plan.json").out
    for word in "Setup", "Downtime", "Release", "Due date", "Late":
        assert f'"name": "{word}"' in Path("plan.html").read_text("utf-8")
        assert word in Path("plan.svg").read_text("utf-8")
    for formulation in "paper", "tight":
        cli(f"export plant.json --objective tardiness --formulation {formulation} -o model.lp")
        assert all(
            row in Path("model.lp").read_text() for row in ("release_12", "downtime_13", "cost_14")
        )


@pytest.mark.long
def test_a_study_takes_any_instance_and_objective(cli):
    bhfsp.write(PLANT, "plant.json")
    command = (
        "study custom plant.json --methods search,neh --runs 1 --iterations 50 --workers 1 --json"
    )
    late, short = (cli(f"{command} --objective {name}").json for name in ("tardiness", "makespan"))
    assert all(run["value"] == run["makespan"] for run in short["runs"])
    assert (
        late["runs"][0]["value"]
        == bhfsp.solve(PLANT, "search", objective="tardiness", iterations=50, threads=1).value
    )
    again = cli(f"{command} --objective tardiness")
    assert ", seed " not in again.err
    redrawn = cli("study custom --report-only --json").json
    assert json.dumps(redrawn["runs"]) == json.dumps(late["runs"])
    assert redrawn["tables"]["makespans"]["header"][2] == "Tardiness"
