"""The physics: hour by hour operation and wear. It knows no prices."""
