"""The kernel against a scalar numba loop of the same model, on one core and the same lives."""

import argparse
import time
from pathlib import Path

import numpy as np
from scalar_loop import run_lives

from mcrisk.dispatch.lives import dispatch
from mcrisk.dispatch.settings import starting_table
from mcrisk.dispatch.slots import TOTALS
from mcrisk.engine.batches import plan_dispatch
from mcrisk.sampling.draws import random_draws
from mcrisk.study.loading import load_study

STUDY = Path(__file__).parent / "offshore.toml"
EVERY_COMPONENT = {"options.hybrid.battery": {"capacity_kwh": 1200, "c_rate": 0.25}}
CASES = [
    ("wind_hydrogen", "wind_hydrogen", {}),
    ("hybrid", "hybrid", {}),
    ("hybrid with a battery", "hybrid", EVERY_COMPONENT),
]


def one_batch(study, option, lives):
    draws = random_draws(study, lives)
    values = study.values(option, draws.inputs, lives)
    plan = plan_dispatch(study, study.options[option], values, draws.wind_years, 1, reuse=False)
    (make_batch,) = plan.batches
    return make_batch()


def scalar(batch):
    return run_lives(starting_table(batch.values, batch.curve), *batch.wind(), batch.load_kw)


def timed(function, batch):
    start = time.perf_counter()
    result = function(batch)
    return result, (time.perf_counter() - start) * 1e9 / (
        len(batch.wind_years) * batch.load_kw.size
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lives", type=int, default=10_000, help="at most 20,000")
    lives = parser.parse_args().lives
    print(f"{lives:,} lives of 20 years, speed scale and load uncertain; ns for each life-hour")
    print(f"{'plant':24}{'wind years':>11}{'scalar':>9}{'kernel':>9}{'ratio':>8}")
    for label, option, settings in CASES:
        for pool_years in (24, 200):
            study = load_study(STUDY, {**settings, "weather.pool_years": pool_years})
            for compile_first in (scalar, dispatch):
                compile_first(one_batch(study, option, 1))
            batch = one_batch(study, option, lives)
            expected, scalar_ns = timed(scalar, batch)
            ledger, kernel_ns = timed(dispatch, batch)
            for name in TOTALS:
                np.testing.assert_allclose(ledger.yearly[name], expected[name], 1e-9, 1e-5)
            print(
                f"{label:24}{pool_years:11}{scalar_ns:9.2f}{kernel_ns:9.2f}"
                f"{scalar_ns / kernel_ns:7.1f}×"
            )


if __name__ == "__main__":
    main()
