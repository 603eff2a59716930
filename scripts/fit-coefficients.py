"""Fits the kernel's polynomials and prints them, lowest power first, with their worst error.

    python3 scripts/fit-coefficients.py      (needs mpmath)

Each fit is a weighted least-squares one on Chebyshev nodes, which is close to minimax.
"""
import struct

from mpmath import atanh, cos, erfc, erfinv, exp, expm1, log, lu_solve, matrix, mp, mpf, nstr, pi, sin, sqrt

mp.dps = 80


def nodes(low, high, count=160):
    return [(low + high) / 2 + (high - low) / 2 * cos(pi * (k + 0.5) / count) for k in range(count)]


def solve(rows, targets):
    a = matrix(rows)
    return list(lu_solve(a.T * a, a.T * matrix(targets)))


def horner(coefficients, x):
    return sum(c * x**k for k, c in enumerate(coefficients))


def single(x):
    return mpf(struct.unpack("f", struct.pack("f", float(x)))[0])


def polynomial(name, f, low, high, terms, weight, rounded=single):
    """Rounds one coefficient at a time, so that the later ones absorb the rounding."""
    xs, fixed = nodes(mpf(low), mpf(high)), []
    while len(fixed) < terms:
        rows = [[weight(x) * x**k for k in range(len(fixed), terms)] for x in xs]
        fixed.append(rounded(solve(rows, [weight(x) * (f(x) - horner(fixed, x)) for x in xs])[0]))
    error = max(abs(weight(x) * (horner(fixed, x) - f(x))) for x in xs)
    print(name, nstr(error, 2), [float(nstr(c, 9 if rounded is single else 17)) for c in fixed])


def mills_ratio(degree=9):
    """Φ(−x)·exp(x²/2) on [0, ∞) as P/Q, by the iteration of Sanathanan and Koerner."""
    mp.dps = 250
    xs = [4 * t / (1 - t) for t in nodes(mpf(0), mpf(1))]
    ys = [erfc(x / sqrt(2)) * exp(x * x / 2) / 2 for x in xs]
    q = [1]
    for _ in range(6):
        weights = [1 / (y * horner(q, x)) for x, y in zip(xs, ys)]
        powers = [[x**k for k in range(1, degree + 2)] for x in xs]
        rows = [[w * v for v in vs[:-1]] + [-w * y * v for v in vs] for vs, y, w in zip(powers, ys, weights)]
        c = solve(rows, [w * (y - 0.5) for y, w in zip(ys, weights)])
        p, q = [0.5] + c[:degree], [1] + c[degree:]
    error = max(abs(horner(p, x) / horner(q, x) / y - 1) for x, y in zip(xs, ys))
    print("mills", nstr(error, 2), [float(c) for c in p], [float(c) for c in q])


def quantile_over_x(w):
    x = sqrt(1 - exp(-w))
    return sqrt(2) * erfinv(x) / x


def exp_rest(r):
    return (expm1(r) - r) / r**2


def log_rest(t):
    return (2 * atanh(sqrt(t)) / sqrt(t) - 2) / t


def double(x):
    return mpf(float(x))


half, reach = log(2) / 2, (3 - 2 * sqrt(2)) ** 2
polynomial("expm1 single", exp_rest, -half, half, 5, abs)
polynomial("exp double", exp_rest, -half, half, 10, abs, double)
polynomial("log single", log_rest, 0, reach, 3, lambda t: t / 2)
polynomial("log double", log_rest, 0, reach, 7, lambda t: t / 2, double)
polynomial("sine", lambda t: sin(pi / 4 * sqrt(t)) / sqrt(t), 0, 1, 4, sqrt)
polynomial("quantile centre", lambda v: quantile_over_x(v + 2.5), -2.5, 2.5, 10, lambda v: 1 / quantile_over_x(v + 2.5))
polynomial("quantile tail", lambda v: quantile_over_x((v + 3.5) ** 2), -1.27, 1.1, 11, lambda v: 1 / (v + 3.5))
mills_ratio()
