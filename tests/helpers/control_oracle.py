"""The harvest model typed again from its published numbers, and integrated by SciPy."""

import numpy as np
from scipy.integrate import solve_ivp

AREA = 302_000
PRICE, Q = np.array([254.2, 206.3, 7480]), np.array([0.2587, 0.2012, 0.1725])
C1, C2 = np.array([25.3256, 33.0334, 36.75]), np.array([4.485, 4.485, 6.5])
ALPHA = np.array([0.216515, 0.286110])
START = np.append(np.array([400_000, 750_000, 17_700, 1e6, 5e6, 3.0573e6]) / AREA, 100)


def open_access(biomass):
    return Q * np.maximum(0, (PRICE * Q * biomass - C1) / C2)


def _phi(d, a, b, c):
    return max(0, (1 - a - b) * c * (d - a)) / ((1 - a) * b * (1 - c) + (c * (1 - a) - b) * (d - a))


def _prey(y):
    return 0.644 * y[0] * AREA / 431_000 + 0.262 * y[1] * AREA / 978_484 + 0.094


def _change(t, y, past, fishing, cycles):
    amplitude, period, phase = map(np.array, (cycles.amplitudes, cycles.periods, cycles.phases))
    cycle = np.exp(amplitude * np.sin(2 * np.pi * t / period + phase * np.pi / 180))
    cycle /= np.exp(amplitude**2 / 4)
    r = np.array([1.5e10, 8.75e9]) / AREA * cycle
    old, f = past(t - 4), fishing(t, y[:3], cycle)
    s = ALPHA @ y[:2] + 1.854
    z = np.array([0.76, 0.6]) + 9.27 * ALPHA * y[2] / (9.27 + s) + f[:2]
    weight = (0.652 * 9.27 * s / (9.27 + s) * 0.0063**0.25 / 1.077593) ** 4
    young = 1251.1 * old[2] / (1 + 6.0552e-4 * AREA * old[2]) * np.exp(-0.8)
    deaths, old_deaths = (0.22 - np.log(_phi(_prey(x), 0, 0.2, 0.95)) for x in (y, old))
    breeders = _phi(_prey(old), 0.15, 0.2, 0.95) * old[6]
    chicks = 0.52 * np.exp(-4 * old_deaths) * breeders * (1.1 - 0.1 * (breeders / 100) ** 2.39)
    effort = f / Q
    return [
        *(1e-5 * r + np.array([0.13 * 0.097e-3, 0.215 * 0.22e-3]) * y[3:5] - z * y[:2]),
        0.0013 * young + 0.0851035 * weight * y[5] - (0.2851035 + f[2]) * y[2],
        *(r - z * y[3:5]),
        young - (0.2 + f[2]) * y[5],
        chicks - deaths * y[6],
        np.exp(-0.04 * t) * ((PRICE * Q * y[:3] - C1 - C2 * effort) @ effort),
        y[6],
    ]


def oracle(fishing, cycles, years=40):
    """Return the final seven states, then NPV and pelican-years. `fishing(t, X, r/r̄)` gives F."""
    y, past = np.append(START, [0, 0]), lambda _: START
    for start in range(0, years, 4):
        span, arguments = (start, min(start + 4, years)), (past, fishing, cycles)
        run = solve_ivp(_change, span, y, args=arguments, rtol=1e-7, atol=1e-9, dense_output=True)
        y, past = run.y[:, -1], run.sol
    return y
