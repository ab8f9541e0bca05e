"""Generated values, and the text of a file that holds them."""

import numpy as np
import pandas as pd

VARIED = np.random.default_rng(0).uniform(2, 20, 300).round(2)


def hourly(template, values, heading="time,speed", start="2021-01-20", step="h"):
    times = pd.date_range(start, periods=len(values), freq=step)
    return "\n".join(
        [heading, *(template.format(t=t, v=v) for t, v in zip(times, values, strict=True))]
    )
