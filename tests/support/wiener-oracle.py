"""Prints seeded random cases, many of them extreme, with values from mpmath: JSON lines as in conformance/reference.

The density is the plain small-time or large-time series, summed to convergence. The CDF is the series of normal CDFs of
Blurton, Kesselmeier and Gondan (2017), which the code under test does not use.
"""

import json
import random
import sys

from mpmath import erfc, exp, log, log1p, mp, mpf, pi, sin, sqrt
from mpmath.calculus.quadrature import GaussLegendre

mp.dps = 60
random.seed(int(sys.argv[1]))
count = int(sys.argv[2])


def normal_cdf(x):
    return erfc(-x / sqrt(2)) / 2


def drift_factor(t, v, x, sv):
    return exp((sv**2 * x**2 - 2 * v * x - v**2 * t) / (2 * (1 + sv**2 * t)))


def lower_density(t, v, a, x, sv):
    u, w = t / a**2, x / a
    if u < 0.5:
        unit = sum((w + 2 * k) * exp(-((w + 2 * k) ** 2) / (2 * u)) for k in range(-4, 5)) / sqrt(2 * pi * u**3)
    else:
        unit = pi * sum(k * sin(k * pi * w) * exp(-(k**2) * pi**2 * u / 2) for k in range(1, 7))
    return drift_factor(t, v, x, sv) * unit / (a**2 * sqrt(1 + sv**2 * t))


def lower_cdf(t, v, a, x, sv):
    total = 0
    for j in range(int(14 * sqrt(t) / a) + 4):
        r = j * a + (a - x if j % 2 else x)
        for sign in (1, -1):
            y = (r + t * (r * sv**2 + sign * (x * sv**2 - v))) / sqrt(t * (1 + sv**2 * t))
            total += (-1) ** j * exp(y**2 / 2 - r**2 / (2 * t)) * normal_cdf(-y)
    return drift_factor(t, v, x, sv) * total


def wald_density(t, v, b):
    return b / sqrt(2 * pi * t**3) * exp(-((b - v * t) ** 2) / (2 * t))


def wald_tails(t, v, b):
    """The logarithms of the CDF and of the survivor."""
    image = exp(2 * v * b) * normal_cdf(-(v * t + b) / sqrt(t))
    below, above = normal_cdf((v * t - b) / sqrt(t)) + image, normal_cdf((b - v * t) / sqrt(t)) - image
    return (log(below), log1p(-below)) if below < 0.5 else (log1p(-above), log(above))


rule = GaussLegendre(mp).calc_nodes(3, 200)
shares = [mpf(s) for s in (0, 1e-3, 0.01, 0.06, 0.25, 0.5, 0.75, 0.94, 0.99, 0.999, 1)]


def mean_over(f, start, width):
    pieces = zip(shares, shares[1:])
    return sum((q - p) / 2 * weight * f(start + width * (p + (q - p) * (1 + x) / 2)) for p, q in pieces for x, weight in rule)


def spread(low, high):
    return low * (high / low) ** random.random()


def case(fn, args, value, absolute, relative):
    print(json.dumps({"id": json.dumps([fn, args]), "fn": fn, "args": args, "expect": float(value), "abs": absolute, "rel": relative}))


for i in range(count):
    a, t = spread(0.1, 10), spread(1e-5, 30)
    t = min(t, 100 * a * a)
    v = random.choice([-1, 1, -1, 1, 0]) * spread(1e-3, 100)
    sv = random.choice([0, spread(1e-3, 40)])
    w = random.choice([spread(1e-7, 0.5), 1 - spread(1e-7, 0.5), random.uniform(0.2, 0.8)])
    T, V, A, SV, X = mpf(t), mpf(v), mpf(a), mpf(sv), mpf(a) * mpf(w)
    args = dict(rt=t, response="lower", v=v, a=a, t0=0, w=w, sv=sv, log=True)
    case("fddm::dfddm", args, log(lower_density(T, V, A, X, SV)), 1e-10, 1e-13)
    case("fddm::pfddm", args, log(lower_cdf(T, V, A, X, SV)), 1e-9, 1e-12)
    case("fddm::dfddm", dict(args, response="upper"), log(lower_density(T, -V, A, A - X, SV)), 1e-10, 1e-13)

    rt = 0.25 + t
    args = dict(response=1, drift=v, bound=a * w, ndt=0.25)
    D, B = mpf(rt) - 0.25, mpf(a * w)
    below, above = wald_tails(D, V, B)
    case("bmm::dcswald", dict(args, rt=rt), log(wald_density(D, V, B)), 1e-12, 1e-12)
    case("bmm::pcswald", {**args, "q": rt, "log.p": True}, below, 1e-300, 1e-9)
    case("bmm::pcswald", {**args, "q": rt, "log.p": True, "lower.tail": False}, above, 1e-300, 1e-9)
    if below < min(2 * V * B, 0) - 1e-3:
        case("bmm::qcswald", {**args, "p": float(below), "log.p": True}, rt, 0, 1e-7)

    z, st0 = a * w, spread(1e-6, 1)
    Z = mpf(z)
    args = dict(rt=t, response="lower", a=a, v=v, t0=0, z=z, sv=sv)
    # With st0 alone the density is a difference of CDFs, which needs the digits that the late tail cancels.
    with mp.workdps(120):
        earlier = lower_cdf(T - st0, V, A, Z, SV) if t > st0 else 0
        mean = (lower_cdf(T, V, A, Z, SV) - earlier) / st0
    if mean > 1e-18:
        case("rtdists::ddiffusion", dict(args, st0=st0), mean, 0, 1e-8)
    if i % 8 == 0 and t < 2 * a * a:
        sz = 2 * min(z, a - z) * random.choice([spread(1e-6, 0.99), 1 - spread(1e-3, 0.5)])
        for fn, f in (("rtdists::ddiffusion", lower_density), ("rtdists::pdiffusion", lower_cdf)):
            case(fn, dict(args, sz=sz), mean_over(lambda x: f(T, V, A, x, SV), Z - mpf(sz) / 2, sz), 1e-100, 1e-8)
