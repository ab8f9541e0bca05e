"""When to build: NPV by start year, and the value of waiting to see."""
