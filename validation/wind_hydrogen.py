import mcrisk
from validation.rows import ROOT, Row, Section


def sections(record):
    study = mcrisk.load_study(ROOT / "benchmarks" / "offshore.toml", {"weather.file": record})
    life = mcrisk.simulate(study)
    farm_years = sum(min(year, 6) for year in range(1, 21))
    rows = [
        Row(
            "Load of one farm, MWh a year",
            771.4,
            life.load_kwh["diesel"] / farm_years / 1e3,
            1,
            share=0.006,
        ),
        Row(
            "Case 1, store in t",
            55,
            life.h2_store_needed_kg["wind_hydrogen"] / 1e3,
            1,
            reason="Its figure is the size that it chose, and ours the least that never runs dry "
            "on 1996–2015. Its turbine's curve and the order of its farms are not given",
        ),
    ]
    text = (
        "S. Sandøy, University of Bergen, 2022. The text that we have stops before its results, so "
        "there is little to compare. The study is `benchmarks/offshore.toml`, which has its "
        "perfect machines. The thesis prints its CO2 tax of 2,000 as per kg; it is per tonne."
    )
    return [Section("## Wind and hydrogen for six farms", text, rows)]
