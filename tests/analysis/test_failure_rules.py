import numpy as np

import mcrisk
from mcrisk.analyses.decision.failure_rules import find_rules


def inputs_of(rules):
    return [{condition.input for condition in rule.conditions} for rule in rules]


def test_a_blackout_never_rests_on_a_price_or_on_the_baselines_plant(steady):
    # Both follow the load closely, so either would predict a blackout.
    more = """
    [options.diesel]
    diesel.power_kw = 200
    [options.cable]
    grid = { power_kw = 100, mtbf_hours = 1e9, mttr_hours = 1 }
    [uncertain]
    "load.scale" = { dist = "uniform", low = 0.5, high = 1.5 }
    "diesel.l_per_kwh" = { dist = "uniform", low = 0.2, high = 0.4 }
    "prices.diesel.per_l" = { dist = "uniform", low = 9, high = 11 }
    [[correlation]]
    between = ["load.scale", "diesel.l_per_kwh"]
    rank = 1
    [[correlation]]
    between = ["load.scale", "prices.diesel.per_l"]
    rank = 1
    [[correlation]]
    between = ["diesel.l_per_kwh", "prices.diesel.per_l"]
    rank = 1
    """
    results = mcrisk.run(steady({"baseline": "diesel"}, more), lives=300, analyses="risk,decision")
    assert inputs_of(results.decision.rules["any_lost_load"]) == [{"load.scale"}]


def test_a_second_condition_on_noise_is_dropped():
    rules = []
    for seed in range(20):
        random = np.random.default_rng(seed)
        inputs = {name: random.random(600) for name in ("cause", *"abcdefgh")}
        rules += find_rules(inputs, random.random(600) < np.where(inputs["cause"] > 0.7, 0.3, 0.02))
    assert len(rules) >= 10
    assert all(names == {"cause"} for names in inputs_of(rules))


def test_a_second_condition_that_counts_is_kept():
    inputs = dict(zip("abc", np.random.default_rng(0).random((3, 1000)), strict=True))
    rules = find_rules(inputs, (inputs["a"] > 0.5) & (inputs["b"] < 0.4))
    assert inputs_of(rules) == [{"a", "b"}]
