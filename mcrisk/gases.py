"""Constants of hydrogen and oxygen. A normal cubic metre is at 0 °C and 1 atm."""

H2_LOWER_HEATING_KWH_PER_KG = 33.33
O2_KG_PER_H2_KG = 7.937
H2_KG_PER_NM3 = 0.08988
O2_KG_PER_NM3 = 1.429
KG_PER_T = 1000.0
