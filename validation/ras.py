import numpy as np

import mcrisk
from validation.rows import EXPERIMENTS, Row, Section, published

_STUDY = EXPERIMENTS / "ras_electrolyser.toml"
_OPTIONS = ("small", "medium", "large")
_TEXT = """\
E. V. Røstbø and K. J. Torgersen, University of Stavanger, 2022. Its NPV sells hydrogen at its
own LCOH, and heat, but no oxygen, so NPV and IRR are compared with `--set
prices.oxygen.per_kg=0`. It counts the stack of year 11 in year 0, and so does the study. It
prints the formula for oxygen use with both exponents wrong; 5.5 · W^−0.2 · exp(0.07 · T) gives
its tables."""
_SMOLT_COLUMNS = {
    "fish": ("fish", "fish", 1, 0),
    "weight_g": ("weight_g", "weight, g", 1, 2),
    "sgr_pct_per_day": ("growth_per_day", "growth, % a day", 100, 2),
    "o2_mg_per_kg_min": ("o2_mg_per_kg_minute", "oxygen, mg/kg a minute", 1, 2),
    "o2_t_per_week": ("o2_kg", "oxygen, t a week", 1e-3, 2),
}


def sections():
    study = mcrisk.load_study(_STUDY)
    no_oxygen = mcrisk.load_study(_STUDY, {"prices.oxygen.per_kg": 0})
    life, unsold = mcrisk.simulate(study), mcrisk.simulate(no_oxygen)
    granted, granted_unsold = (
        mcrisk.simulate(own.scenario("A grant of 45%")) for own in (study, no_oxygen)
    )

    def rows(label, figures, ours, **how):
        return [
            Row(f"`{name}` {label}", figure, ours[name], **how)
            for name, figure in zip(_OPTIONS, figures, strict=True)
        ]

    cell = mcrisk.simulate(study.scenario("Efficiency from the alkaline cell model"))
    found = [
        *rows(
            "investment", (32_804_988, 140_701_074, 203_554_178), life.capex, digits=0, share=0.001
        ),
        *rows(
            "hydrogen, kg a year",
            (149_796, 747_977, 2_243_931),
            life.h2_sold_kg / 20,
            digits=0,
            share=0.001,
        ),
        *rows("LCOH", (105.29, 72.13, 54.04), life.lcoh, within=0.05),
        *rows("LCOH with the grant", (97.51, 65.45, 50.82), granted.lcoh, within=0.05),
        Row(
            "`large` LCOH in its table 5.1",
            40.86,
            life.lcoh["large"],
            reason="An error of the thesis: its own budget gives 54.04",
        ),
        *rows("production cost", (77.06, 45.06, 29.79), life.h2_production_cost, within=0.05),
        *rows(
            "production cost with the grant",
            (72.14, 40.83, 27.74),
            granted.h2_production_cost,
            within=0.05,
        ),
        *rows("NPV", (11_480_082, 54_675_569, 163_814_050), unsold.npv, digits=0, share=0.001),
        *rows(
            "NPV with the grant",
            (26_242_327, 117_991_052, 255_413_430),
            granted_unsold.npv,
            digits=0,
            share=0.001,
        ),
        *rows("IRR, %", (8.61, 9.00, 13.00), 100 * unsold.irr, within=0.05),
        *rows(
            "IRR with the grant, %", (18.74, 19.34, 25.62), 100 * granted_unsold.irr, within=0.05
        ),
        *rows("oxygen demand, t a day", (3.00, 14.97, 50), life.o2_demand_kg / 7300e3)[:2],
        Row(
            "`large` oxygen made, against its demand, t a day",
            50,
            life.o2_produced_kg["large"] / 7300e3,
            1,
            reason="An error of the thesis: it makes less than it sizes for, so no store is enough",
        ),
        Row(
            "kWh/kg by the alkaline cell model",
            52.63,
            cell.grid_kwh["small"] / cell.h2_sold_kg["small"],
            reason="It does not give its current density; ours is 4,000 A/m², at 75 °C and 7 bar",
        ),
    ]
    return [
        Section("## A grid electrolyser beside a land-based farm", _TEXT, found),
        Section(
            "### Its smolt table", "Each column's week with the largest difference.", _smolt(study)
        ),
    ]


def _smolt(study):
    theirs, ours = (
        published("ras_smolt_growth").set_index("week"),
        mcrisk.fish_growth(study, "small"),
    )
    rows = []
    for column, (own, label, factor, digits) in _SMOLT_COLUMNS.items():
        week = np.abs(ours[own] * factor / theirs[column] - 1).idxmax()
        rows.append(
            Row(
                f"Week {week}: {label}",
                theirs[column][week],
                ours[own][week] * factor,
                digits,
                share=0.01,
            )
        )
    return rows
