"""Prices one trade of bench:peers with QuantLib's Monte Carlo engines, and prints the run as JSON."""

import json
import sys
import time

import QuantLib as ql

trade = json.loads(sys.argv[1])
today = ql.Date(1, 1, 2027)
ql.Settings.instance().evaluationDate = today
# Fixings are whole days, so the year is squeezed into 252 of them, with the quotes scaled to match.
DAYS = 252
squeeze = 365 / DAYS
day_count = ql.Actual365Fixed()
process = ql.BlackScholesProcess(
    ql.QuoteHandle(ql.SimpleQuote(trade["spot"])),
    ql.YieldTermStructureHandle(ql.FlatForward(today, trade["rate"] * squeeze, day_count)),
    ql.BlackVolTermStructureHandle(
        ql.BlackConstantVol(today, ql.NullCalendar(), trade["volatility"] * squeeze**0.5, day_count)
    ),
)
exercise = ql.EuropeanExercise(today + DAYS)
payoff = ql.PlainVanillaPayoff(ql.Option.Call, trade["strike"])
run = {"requiredSamples": trade["paths"], "seed": 1}

if trade["kind"] == "asian":
    dates = [today + day for day in range(1, DAYS + 1)]
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, dates, payoff, exercise)
    engine = ql.MCDiscreteArithmeticAPEngine(process, "pr", controlVariate=trade["control"], **run)
elif trade["kind"] == "barrier":
    option = ql.BarrierOption(ql.Barrier.DownIn, trade["barrier"], 0.0, payoff, exercise)
    engine = ql.MCBarrierEngine(process, "pr", timeSteps=DAYS, isBiased=True, **run)
else:
    assets = range(trade["width"])
    correlation = [[1.0 if row == column else trade["correlation"] for column in assets] for row in assets]
    option = ql.BasketOption(ql.AverageBasketPayoff(payoff, ql.Array(len(assets), 1.0)), exercise)
    processes = ql.StochasticProcessArray([process] * len(assets), correlation)
    engine = ql.MCEuropeanBasketEngine(processes, "pr", timeSteps=1, **run)

option.setPricingEngine(engine)
start = time.perf_counter()
price = option.NPV()
milliseconds = 1e3 * (time.perf_counter() - start)
result = {"price": price, "paths": trade["paths"], "milliseconds": milliseconds}
print(json.dumps({**result, "standardError": option.errorEstimate()} if trade["control"] else result))
