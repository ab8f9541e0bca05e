"""From random numbers to draws: the uncertain values and the wind years of each life."""
