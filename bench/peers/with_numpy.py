"""Prices one trade of bench:peers by crude Monte Carlo in NumPy, and prints the run as JSON."""

import json
import sys
import time

import numpy as np

trade = json.loads(sys.argv[1])
spot, rate, volatility, strike = (trade[key] for key in ("spot", "rate", "volatility", "strike"))
width = trade["width"]
generator = np.random.Generator(np.random.SFC64(1))
block = 32768 // width  # A block stays in the cache.


def log_returns():
    steps = generator.standard_normal((block, width))
    steps *= volatility / np.sqrt(width)
    steps += (rate - volatility**2 / 2) / width
    return np.cumsum(steps, axis=1, out=steps)


def asian():
    return np.maximum(spot * np.exp(log_returns()).mean(axis=1) - strike, 0)


def barrier():
    path = log_returns()
    touched = path.min(axis=1) <= np.log(trade["barrier"] / spot)
    return touched * np.maximum(spot * np.exp(path[:, -1]) - strike, 0)


root = np.linalg.cholesky(trade["correlation"] + (1 - trade["correlation"]) * np.eye(width))


def basket():
    moves = generator.standard_normal((block, width)) @ (volatility * root.T)
    return np.maximum(spot * np.exp(rate - volatility**2 / 2) * np.exp(moves).sum(axis=1) - strike, 0)


payoffs = {"asian": asian, "barrier": barrier, "basket": basket}[trade["kind"]]
payoffs()
blocks = -(-trade["paths"] // block)
start = time.perf_counter()
price = np.exp(-rate) * np.mean([payoffs().mean() for _ in range(blocks)])
print(json.dumps({"price": price, "paths": blocks * block, "milliseconds": 1e3 * (time.perf_counter() - start)}))
