"""Times QuantLib's cheapest setting that meets a tolerance. It is told the true price, which spares it an error bar."""

import json
import statistics
import sys
import time

import QuantLib as ql

trade = json.loads(sys.argv[1])
today = ql.Date(1, 1, 2027)
ql.Settings.instance().evaluationDate = today
# Dates are whole days, so the life is stretched to a multiple of their count, with the quotes scaled to match.
count = next((trade[key] for key in ("exercise", "fixings") if isinstance(trade.get(key), int)), 1)
days = count * max(round(365 * trade["expiry"] / count), 1)
squeeze = trade["expiry"] * 365 / days
dates = [today + days * (k + 1) // count for k in range(count)]
day_count = ql.Actual365Fixed()
rate, dividends = (
    ql.YieldTermStructureHandle(ql.FlatForward(today, trade.get(key, 0) * squeeze, day_count))
    for key in ("rate", "dividendYield")
)
spot = ql.QuoteHandle(ql.SimpleQuote(trade["spot"]))
payoff = ql.PlainVanillaPayoff(ql.Option.Call if trade["type"] == "call" else ql.Option.Put, trade["strike"])
european = ql.EuropeanExercise(dates[-1])


def timed(option, engine, rounds):
    times = []
    for _ in range(rounds):
        option.setPricingEngine(engine)
        start = time.perf_counter()
        option.NPV()
        times.append(1e3 * (time.perf_counter() - start))
    return statistics.median(times)


def cheapest(option, engines):
    for name, engine in engines:
        option.setPricingEngine(engine)
        if abs(option.NPV() / trade["truth"] - 1) <= trade["tolerance"]:
            return name, timed(option, engine, 11)
    sys.exit("no setting meets the tolerance")


def extrapolated(option, name, engine):
    milliseconds = timed(option, engine, 1)
    shortfall = 1.96 * option.errorEstimate() / (trade["tolerance"] * trade["truth"])
    return f"{name}, extrapolated", milliseconds * shortfall**2


def early_exercise():
    volatility = ql.BlackConstantVol(today, ql.NullCalendar(), trade["volatility"] * squeeze**0.5, day_count)
    process = ql.BlackScholesMertonProcess(spot, dividends, rate, ql.BlackVolTermStructureHandle(volatility))
    if trade["job"] == "Bermudan":
        sizes = [round(25 * 2 ** (k / 2)) for k in range(18)]
        engines = ((f"FdBlackScholesVanillaEngine, {n} by {n}", ql.FdBlackScholesVanillaEngine(process, n, n)) for n in sizes)
        return cheapest(ql.VanillaOption(payoff, ql.BermudanExercise(dates)), engines)
    schemes = ("fastScheme", "accurateScheme", "highPrecisionScheme")
    engines = ((f"QdFpAmericanEngine, {s}", ql.QdFpAmericanEngine(process, getattr(ql.QdFpAmericanEngine, s)())) for s in schemes)
    return cheapest(ql.VanillaOption(payoff, ql.AmericanExercise(today, dates[-1])), engines)


def heston():
    given = trade["volatility"]
    keys = ("variance", "meanReversion", "longRunVariance", "volatilityOfVariance")
    process = ql.HestonProcess(rate, dividends, spot, *(given[key] * squeeze for key in keys), given["correlation"])
    run = {"requiredSamples": 20000, "seed": 1}
    if trade["kind"] == "asian":
        option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, dates, payoff, european)
        engine = ql.MCDiscreteArithmeticAPHestonEngine(process, "pr", controlVariate=True, **run)
        return extrapolated(option, "MCDiscreteArithmeticAPHestonEngine, control variate", engine)
    option = ql.VanillaOption(payoff, european)
    if "simulated" in trade["job"]:
        engine = ql.MCEuropeanHestonEngine(process, "pr", timeSteps=12, antitheticVariate=True, **run)
        return extrapolated(option, "MCEuropeanHestonEngine, 12 steps", engine)
    model = ql.HestonModel(process)
    return cheapest(option, ((f"AnalyticHestonEngine, order {n}", ql.AnalyticHestonEngine(model, n)) for n in (16, 32, 64, 128, 192)))


engine, milliseconds = heston() if "Heston" in trade["job"] else early_exercise()
print(json.dumps({"engine": engine, "milliseconds": milliseconds}))
