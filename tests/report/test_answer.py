"""A choice is recommended only among options that do the same job."""

import pytest

import mcrisk

GENERATOR = "diesel.power_kw = 100\n"
HALF = "load.scale = 0.5"


def answer_of(steady, text):
    results = mcrisk.run(steady({}, GENERATOR + text), lives=20, analyses="risk,decision")
    return " ".join(mcrisk.summary_of(results)["answer"])


def test_options_for_different_loads_are_each_told_alone(steady):
    answer = answer_of(steady, f"[options.whole]\n[options.half]\n{HALF}")
    assert answer.startswith("No option is recommended: they serve different loads")
    # 2 years × 8,760 h × 100 kW × 0.3 l/kWh × 10 a litre.
    assert "“whole” is 5.256 million NOK" in answer
    assert "“half” is 2.628 million NOK" in answer
    assert "choice" not in answer


@pytest.mark.parametrize("order", [1, -1])
def test_efficiency_measures_leave_options_alternatives(steady, order):
    options = ["[options.plain]\n", "[options.lean]\nload.base_saving = 0.1\n"]
    assert answer_of(steady, "".join(options[::order])).startswith("Choose “lean”")


def test_against_a_baseline_another_load_is_recommended_and_pointed_out(steady):
    answer = answer_of(steady, f'baseline = "whole"\n[options.whole]\n[options.half]\n{HALF}')
    assert answer.startswith("Choose “half”: it pays best. The load of “half” is not the baseline")
