import pytest
from oracles import tiny_instance

import bhfsp
from bhfsp.methods import RIVALS

pytestmark = pytest.mark.compiles
each_rival = pytest.mark.parametrize("method", RIVALS)


@each_rival
def test_it_beats_neh_and_repeats(method):
    instance = bhfsp.generate(40, 5, 3)
    first, second = (bhfsp.solve(instance, method, iterations=600, seed=2) for _ in "12")
    assert first.makespan < bhfsp.solve(instance, "neh").makespan
    assert (first.schedule, first.iterations) == (second.schedule, 600)
    assert first.history[-1].makespan == first.makespan


@each_rival
def test_it_copes_with_odd_instances(method):
    for instance in bhfsp.Instance([[3]], [2]), bhfsp.generate(2, 2), *map(tiny_instance, range(8)):
        result = bhfsp.solve(instance, method, iterations=70)
        assert bhfsp.verify(instance, result).feasible
        assert result.history[-1].makespan == result.makespan
