"""Other tools on one of our lives of wind, battery and diesel. Each gives its diesel energy in kWh.

They are handed the wind's power ready made, and only their own call is timed.
"""

import microgrids
import numpy as np
from measuring import timed
from PySAM import Battery, BatteryTools

_LOSS = 0.05  # which the efficiencies of wind_battery.toml stand for


def with_microgrids(plant, wind_kw, load_kw):
    battery, peak_kw = plant.battery, wind_kw.max()
    rate, socs = battery.c_rate, (battery.min_soc, battery.initial_soc)
    grid = microgrids.Microgrid(
        microgrids.Project(),
        load_kw,
        microgrids.DispatchableGenerator(plant.diesel.power_kw, 0, 0.3, 0, 0, 0, 1),
        microgrids.Battery(battery.capacity_kwh, 0, 0, 1, 1, rate, rate, _LOSS, *socs),
        {"wind": microgrids.WindPower(peak_kw, wind_kw / peak_kw, 0, 0, 1)},
    )
    found, seconds = timed(microgrids.sim_operation, grid)
    return found.gen_energy, seconds


def with_pysam(plant, wind_kw, load_kw):
    """Its lifetime battery model, on self-consumption, with its grid in the generator's place.

    It also works out the cells' voltage, temperature and ageing, so its energy is near ours and not
    equal. It takes one year of load, so the work must have the same in every year.
    """
    battery, model = plant.battery, Battery.default("CustomGenerationBatteryCommercial")
    power_kw = battery.capacity_kwh * battery.c_rate
    BatteryTools.battery_model_sizing(model, power_kw, battery.capacity_kwh, desired_voltage=500)
    model.Lifetime.analysis_period = plant.years
    model.BatteryCell.batt_minimum_SOC = 100 * battery.min_soc
    model.BatteryCell.batt_maximum_SOC = 100 * battery.max_soc
    model.BatteryDispatch.batt_dispatch_choice = 5
    model.SystemOutput.gen = wind_kw.tolist()
    model.Load.load = load_kw[:8760].tolist()
    _, seconds = timed(model.execute)
    return float(np.sum(model.Outputs.grid_to_load)), seconds
