"""From gateways' coordinates, a frequency and a fade margin to an M of N design.

    pip install pandas itur
    python itur_gateways.py --frequency 50 --margin 12 --needed 6

The attenuation comes from ITU-Rpy (`itur`), which brings the ITU's maps with it.
"""

import argparse

import itur
import numpy as np
import pandas as pd

import site_diversity as sd

ASSUMPTIONS = """\
This design assumes:
- Only rain fades the link, by ITU-R P.618 for circular polarisation. Take gases, clouds and
  scintillation out of the margin first.
- The target is for an average year, not for the worst month.
- Sites share their rain as in ITU-R P.1853, so the availability is an estimate with an error.
- Any gateway can take over another's traffic at once, and equipment never fails.
- The candidates are towns, not real gateways, and their costs are made up.
"""

CANDIDATES = pd.DataFrame(
    [
        ("Athens", 37.98, 23.73, 9),
        ("Berlin", 52.52, 13.40, 11),
        ("Bucharest", 44.43, 26.10, 7),
        ("Cork", 51.90, -8.47, 10),
        ("Lisbon", 38.72, -9.14, 9),
        ("Luxembourg", 49.61, 6.13, 12),
        ("Madrid", 40.42, -3.70, 10),
        ("Milan", 45.46, 9.19, 10),
        ("Nicosia", 35.19, 33.38, 11),
        ("Palermo", 38.12, 13.36, 8),
        ("Paris", 48.86, 2.35, 13),
        ("Seville", 37.39, -5.98, 8),
        ("Stockholm", 59.33, 18.07, 12),
        ("Toulouse", 43.60, 1.44, 10),
        ("Vienna", 48.21, 16.37, 11),
        ("Warsaw", 52.23, 21.01, 8),
    ],
    columns=["site", "lat", "lon", "cost"],
).set_index("site")

ORBIT_HEIGHT_KM = 35_786
# The percentages of a year for which P.618 predicts the attenuation by rain.
PERCENTAGES = np.geomspace(0.001, 5, 60)


def rain_outage(lat: float, lon: float, satellite: float, frequency: float, margin: float) -> float:
    """The share of an average year in which rain takes more than the margin."""
    elevation = itur.utils.elevation_angle(ORBIT_HEIGHT_KM, 0, satellite, lat, lon)
    fades = itur.models.itu618.rain_attenuation(lat, lon, frequency, elevation, p=PERCENTAGES).value
    # Past the model's range, count a site as always out, or as no better than the range's end.
    if margin < fades[-1]:
        return 1.0
    percent = np.exp(np.interp(margin, fades[::-1], np.log(PERCENTAGES[::-1])))
    return float(f"{percent / 100:.3g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frequency", type=float, default=50, help="in GHz, up to 55")
    parser.add_argument("--margin", type=float, default=12, help="for rain, in dB")
    parser.add_argument("--satellite", type=float, default=9, help="in degrees east")
    parser.add_argument("--needed", type=int, default=6, help="gateways that carry the traffic")
    parser.add_argument("--availability", default="99.99%")
    link = parser.parse_args()

    outages = [
        rain_outage(lat, lon, link.satellite, link.frequency, link.margin)
        for lat, lon in zip(CANDIDATES["lat"], CANDIDATES["lon"], strict=True)
    ]
    gateways = CANDIDATES.assign(year=outages)
    solution = sd.solve(
        sd.Table(gateways),
        link.availability,
        min_clear=link.needed,
        satellite=link.satellite,
        min_elevation=20,
        correlation="rain",
    )
    print(ASSUMPTIONS, gateways.rename(columns={"year": "outage"}), "", solution, "", sep="\n")
    if solution.selected and solution.periods["met"].all() and solution.verify():
        print(f"Verified: {link.needed} of {len(solution.selected)} gateways")


if __name__ == "__main__":
    main()
