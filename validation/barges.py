from dataclasses import replace

import numpy as np

import mcrisk
from validation.rows import EXPERIMENTS, Row, Section, published

_AS_IN_THE_THESIS = {"prices.unserved.per_kwh": 0}
_SITES = {"eiterfjorden": "Eiterfjorden", "skrosen": "Skrosen", "arsetfjorden": "Årsetfjorden"}
_OPTIONS = ("retrofit", "new_build")
# By site, and then for the retrofit and the new build.
_CAPEX = {"eiterfjorden": (16.17, 32.34), "skrosen": (14.10, 31.26), "arsetfjorden": (15.32, 31.48)}
_IRR_PCT = {"eiterfjorden": (10.1, 7.0), "skrosen": (6.4, 4.5), "arsetfjorden": (7.8, 5.1)}
_PAYBACK = {"eiterfjorden": (13.0, 14.1), "skrosen": (15.0, 17.6), "arsetfjorden": (16.2, 16.7)}
_FISH_COST = {"eiterfjorden": (0.73, 0.34), "skrosen": (0.66, 0.29)}
_TREND = "Diesel gets dearer and hydrogen cheaper"
_TEXT = """\
J. W. Ingebretsen, NTNU, 2022. Its hourly loads are not public: ours are its monthly cycles with
a feeding day, shaped so that its sizing rule gives about its sizes. "From its fuel" is our
finance stage alone, given its yearly fuel: its hydrogen has its ageing taken out and ours put
in, and no initial fill.

Its CO2 tax never stops growing and reaches 7,559 a tonne, though the policy that it cites ends
at 2,000. Each report shows what that cap does. It prints the capex of Skrosen's new build as
31.64 million, where its parts sum to 31.26."""
_OFF_PEAK = (
    "It books 60% efficiency for every hour below the mean load, which a 60 kW fuel cell cannot "
    "give in months that average 50 kW"
)
_IRR = "Its IRR does not fit its own NPV curve, which ours matches"
_GAIN = "An error of the thesis: this curve gains 0.65 million in year 10"


def sections():
    found = [Section("## Feed barges on delivered hydrogen", _TEXT, _capped())]
    for site, name in _SITES.items():
        study = mcrisk.load_study(EXPERIMENTS / f"barge_{site}.toml", _AS_IN_THE_THESIS)
        found.append(Section(f"### {name}", "", [*_simulated(site, study), *_priced(site, study)]))
    return found


def _fuel(site):
    return published("barge_yearly_fuel").query("site == @site")


def _simulated(site, study):
    outcomes, fuel = mcrisk.evaluate(study, mcrisk.base_draws(study)), _fuel(site)

    def cycle(option, quantity):
        return outcomes[option].ledger.yearly[quantity][0, : len(fuel)]

    for year, (theirs, ours) in enumerate(
        zip(fuel.diesel_m3, cycle("diesel", "diesel_l"), strict=True), 1
    ):
        yield Row(f"Diesel in cycle year {year}, m³", theirs, ours / 1e3, 1, share=0.01)
    for n, option in enumerate(_OPTIONS):
        life = {metric: values[0] for metric, values in outcomes[option].metrics.items()}
        yield Row(
            f"`{option}` capex, million", _CAPEX[site][n], life["capex"] / 1e6, 3, within=0.01
        )
        theirs, ours = fuel[f"{option}_h2_kg"].sum(), cycle(option, "h2_burned_kg").sum()
        yield Row(
            f"`{option}` hydrogen in a cycle, kg", theirs, ours, 0, share=0.1, reason=_OFF_PEAK
        )
        yield Row(
            f"`{option}` unserved, % of load",
            0,
            100 * life["unserved_kwh"] / life["load_kwh"],
            within=0.5,
        )
        yield Row(
            f"`{option}` refills in a cycle",
            fuel[f"{option}_refuels"].sum(),
            cycle(option, "deliveries").sum(),
            0,
            reason="Most of its counts are higher than its own hydrogen implies",
        )
        for path, size in mcrisk.size_for_feeding(study, option).items():
            yield Row(
                f"`{option}` `{path}` by its rule",
                study.options[option].base[path],
                size,
                0,
                reason="Its real day is not public",
            )
        if site in _FISH_COST:
            reason = "It counts only the months with fish"
            ours = life["fuel_cost_per_kg_fish"]
            yield Row(f"`{option}` fuel for a kg of fish", _FISH_COST[site][n], ours, reason=reason)
    measures = study.scenario("The retrofit gets the efficiency measures, at no cost")
    load_kwh = mcrisk.simulate(measures).load_kwh
    label = "Load after the efficiency measures, on our feeding day, MWh a year"
    yield Row(
        label,
        load_kwh["new_build"] / 20e3,
        load_kwh["retrofit"] / 20e3,
        0,
        reason="Real hours peak more sharply",
    )


def _from_its_fuel(site, study):
    fuel, draws, year = _fuel(site), mcrisk.base_draws(study), np.arange(20)
    ledgers = {name: own.ledger for name, own in mcrisk.evaluate(study, draws).items()}

    def repeated(column):
        return np.resize(fuel[column].to_numpy(float), 20)[None]

    diesel = {"diesel_l": 1e3 * repeated("diesel_m3"), "diesel_co2_t": repeated("co2_t")}
    ledgers["diesel"] = replace(ledgers["diesel"], yearly={**ledgers["diesel"].yearly, **diesel})
    for option in _OPTIONS:
        bought_kg = repeated(f"{option}_h2_kg") * 0.99 ** (year % len(fuel)) / 0.99 ** (year % 10)
        yearly = {**ledgers[option].yearly, "h2_delivered_kg": bought_kg}
        ledgers[option] = replace(ledgers[option], yearly=yearly, h2_initial_kg=np.zeros(1))
    return mcrisk.reprice(study, draws, ledgers)


def _priced(site, study):
    curves = published("barge_cumulative_npv").query("site == @site")
    for suffix, prices in (("", study), ("_trend", study.scenario(_TREND))):
        outcomes = _from_its_fuel(site, prices)
        for n, option in enumerate(_OPTIONS):
            outcome, theirs = outcomes[option], curves[option + suffix].to_numpy()
            ours = (outcome.cash * outcome.costs.discount)[0].cumsum()[1:]
            label = f"`{option}`{suffix.replace('_', ' with ')} from its fuel:"
            reason = _GAIN if (site, option + suffix) == ("skrosen", "new_build_trend") else ""
            worst = np.abs(ours - theirs)[:4].argmax()
            yield Row(
                f"{label} NPV by year {worst + 1}, the furthest of 1–4",
                theirs[worst],
                ours[worst],
                0,
                within=10_000,
            )
            yield Row(f"{label} NPV", theirs[-1], ours[-1], 0, within=250_000, reason=reason)
            year = np.flatnonzero(theirs <= 0)[-1] + 2 if theirs[-1] > 0 else np.nan
            yield Row(
                f"{label} break-even year", year, outcome.metrics["break_even_year"][0], 0, within=0
            )
            if not suffix:
                yield Row(
                    f"{label} IRR, %",
                    _IRR_PCT[site][n],
                    100 * outcome.metrics["irr"][0],
                    1,
                    reason=_IRR if (site, option) == ("skrosen", "new_build") else "",
                )
                reason = "It divides by one cycle's mean saving, and ours follows the rising tax"
                ours = outcome.metrics["payback_years"][0]
                yield Row(
                    f"{label} simple payback, years", _PAYBACK[site][n], ours, 1, reason=reason
                )


def _capped():
    study = mcrisk.load_study(EXPERIMENTS / "barge_eiterfjorden.toml", _AS_IN_THE_THESIS)
    outcome = _from_its_fuel("eiterfjorden", study.scenario("The CO2 tax stops at 2,000"))[
        "retrofit"
    ]
    label = "NPV of Eiterfjorden's retrofit from its fuel, million; ours with the cap"
    return [
        Row(
            label,
            3.15,
            outcome.metrics["npv"][0] / 1e6,
            reason="The cap takes nearly all of the gain",
        )
    ]
