"""Physical constants and the ideal conditions to which a trial is corrected."""

GRAVITY = 9.80665  # m/s²
KNOT = 1852 / 3600  # m/s
FOOT = 0.3048  # m
HOUR = 3600.0  # s
DAY = 24 * HOUR
YEAR = 365.25 * DAY
RPM = 1 / 60  # 1/s
BEAUFORT = 0.836  # m/s; force B is this times B^1.5 (WMO)
KILO = 1e3

IDEAL_WATER_DENSITY = 1026.0  # kg/m³, sea water at 15 °C
IDEAL_WATER_TEMPERATURE = 15.0  # °C
STANDARD_AIR_DENSITY = 1.225  # kg/m³, at 15 °C and 1013.25 hPa

TIDAL_PERIOD = 12.42 * HOUR  # the principal lunar tide
