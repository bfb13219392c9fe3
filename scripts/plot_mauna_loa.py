"""Draws the output of examples/mauna_loa.c. Usage: mauna_loa data/co2.csv | plot_mauna_loa.py PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure

table = np.genfromtxt(sys.stdin, delimiter=",", names=True)
figure = Figure(figsize=(8, 5.2), layout="constrained")
above, below = figure.subplots(2, sharex=True, height_ratios=[3, 2])

above.plot(table["year"], table["ppm"], ".", markersize=1.5, color="0.55", label="weekly readings")
for axes, name, label in ((above, "trend", "trend"), (below, "growth", "growth rate")):
    curve, band = table[name], table[f"{name}_band"]
    axes.plot(table["year"], curve, color="C0", linewidth=1.2, label=label)
    axes.fill_between(table["year"], curve - band, curve + band, color="C0", alpha=0.3, linewidth=0, label="95% band")
    axes.legend(loc="upper left", frameon=False, markerscale=4, ncols=3)
    axes.spines[["top", "right"]].set_visible(False)
above.set(ylabel="CO$_2$, ppm", title="Mauna Loa (data: Keeling and Whorf 2004)")
below.set(ylabel="ppm a year", xlabel="year")
figure.savefig(sys.argv[1], dpi=110, metadata={"Software": None})
