"""How each plant is run, and whether another rule would run it better."""
