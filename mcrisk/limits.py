"""Limits on input. Each is far above real use, and is there to refuse a mistake quickly."""

MOST_FILE_MB = 500  # after unpacking
MOST_STUDY_MB = 5
MOST_RECORD_YEARS = 200
MOST_PROJECT_YEARS = 100
MOST_OPTIONS = 200
MOST_LIVES = 10_000_000
MOST_SOBOL_BASE = 2**20
MOST_JOBS = 1024
MOST_UNITS = 1000
MOST_CURVE_POINTS = 100
MOST_SWEEP_POINTS = 2500
MOST_COMPONENTS = 32  # in one option
