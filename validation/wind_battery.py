import mcrisk
from validation.rows import EXPERIMENTS, Row, Section, published

_TEXT = """\
G. M. England, University of Bergen, 2023, on the wind of 1996–2015. Its hourly load is not
public, so ours is generated from its monthly means. Its text says six farms, but its energy is
that of seven.

**The S2x curve is calibrated.** It is not public, so `data/s2x_calibrated.csv` was fitted to the
published energy, which therefore proves nothing. The curve gives more in light wind than the real
one must, and so too little diesel: `s2x3_2400` cuts CO2 by 80% here, and not in the thesis."""
_OTHER_LOAD = "Our generated load has other months than its own"


def sections(record):
    wind = mcrisk.inspect(record, "wind", height_m=101).hourly().loc[:"2015"]
    study = mcrisk.load_study(
        EXPERIMENTS / "wind_battery.toml", {"weather.file": wind, "weather.height_m": 101}
    )
    life, theirs = mcrisk.simulate(study), published("wind_battery_results").set_index("option")
    share_pct = 100 * life.diesel_kwh / life.load_kwh
    rows = [
        Row("Load, GWh", 108.08, life.load_kwh["diesel"] / 1e6, share=0.005),
        Row(
            "CO2 with diesel alone, t a year",
            theirs.co2_t_per_year["diesel"],
            life.co2_t["diesel"] / 20,
            0,
            share=0.005,
        ),
        Row("SWT energy, GWh", theirs.wind_gwh["swt_0"], life.wind_kwh["swt_0"] / 1e6, share=0.005),
        Row(
            "S2x energy, GWh",
            theirs.wind_gwh["s2x1_0"],
            life.wind_kwh["s2x1_0"] / 1e6,
            reason="Calibrated",
        ),
        *(
            Row(
                f"Diesel share of `{name}`, %",
                pct,
                share_pct[name],
                within=1 if "swt" in name else 4,
            )
            for name, pct in theirs.diesel_share_pct.drop("diesel").items()
        ),
        *(
            Row(
                f"{label} of `{name}`, %",
                theirs[column][name],
                100 * life[metric][name],
                reason=reason,
            )
            for name, scr_reason in (
                ("swt_0", ""),
                ("swt_2400", "It leaves out what the battery stored"),
            )
            for label, column, metric, reason in (
                ("SSR", "ssr_without_diesel_pct", "ssr", ""),
                ("SCR", "scr_without_diesel_pct", "scr", scr_reason),
            )
        ),
        Row(
            "LOLP with diesel, highest, %",
            0.9,
            100 * life.lolp.max(),
            reason="An error of the thesis: it reports 0.3–0.9% beside a single hour of deficit, "
            "which looks like rounding counted as lost load",
        ),
    ]
    return [
        Section("## Wind, battery and diesel for the same farms", _TEXT, rows),
        Section("### Its trials", "", _trials(study, life)),
    ]


def _trials(study, life):
    charging = mcrisk.simulate(study.scenario("The generator charges the battery"))
    more_pct = 100 * (charging.co2_t / life.co2_t - 1)
    spells = mcrisk.calm_spells(study).hours
    pairings = mcrisk.month_pairings(study).set_index(["pairing", "option"])
    rows = [
        Row(
            f"More CO2 if the generator charges, mean for {turbine}, %",
            pct,
            more_pct[more_pct.index.str.startswith(turbine.lower())].mean(),
            reason="Ours stops at half charge; its rule is only sketched",
        )
        for turbine, pct in (("S2x", 4.15), ("SWT", 6.11))
    ]
    rows += [
        Row(
            "Worst month with diesel alone, l",
            175_000,
            life.diesel_worst_month_l["diesel"],
            0,
            reason=_OTHER_LOAD,
        ),
        Row("Longest spell under 3 m/s, h", 67, spells[0], 0, reason="Ours are at 101 m"),
        Row("Second longest, h", 63, spells[1], 0),
    ]
    for pairing, name, diesel_mwh, load_mwh in (
        ("worst", "swt_1200", 239.6, 553.4),
        ("worst", "s2x1_1200", 435.1, 553.4),
        ("best", "swt_1200", 12.3, 368.9),
        ("best", "s2x1_1200", 26.4, 368.9),
    ):
        own = pairings.loc[pairing, name]
        label = f"Diesel share of `{name}`, {pairing} pairing of months, %"
        ours_pct = 100 * own.diesel_kwh / own.load_kwh
        rows.append(Row(label, 100 * diesel_mwh / load_mwh, ours_pct, 1, reason=_OTHER_LOAD))
    return rows
