"""The compiled loop that runs any plant hour by hour. It knows roles, and names no machine."""
