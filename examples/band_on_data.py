"""Put a 95% band on a data file, and save it as band.png: python band_on_data.py [FILE]"""

import sys
from pathlib import Path

import exactband as eb

path = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent / "data" / "cavendish-1798.csv"
result = eb.confidence_band(eb.read_sample(path), confidence_level=0.95)

print(f"n = {result.n}, d = {float(result.band.d)}, coverage {result.coverage}")
for p in (0.25, 0.5, 0.75):
    interval = result.quantile_interval(p)
    print(f"The {p:.0%} point lies between {interval.low} and {interval.high}.")
result.plot().figure.savefig("band.png")
