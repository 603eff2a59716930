// Prices one trade of bench:peers with @quantlib/ql, and prints the run as JSON.
// It is JavaScript because that package, and so its types, may not be installed.

import * as ql from '@quantlib/ql';

const trade = JSON.parse(process.argv[2]);
// Fixings are whole days, so the year is squeezed into 252 of them, with the quotes scaled to match.
const DAYS = 252;
const squeeze = 365 / DAYS;
const day = (count) => new Date(Date.UTC(2027, 0, 1 + count));
ql.Settings.evaluationDate.set(day(0));
const dayCount = new ql.Actual365Fixed();
const curve = (rate) => new ql.Handle(new ql.FlatForward().ffInit2(day(0), rate, dayCount));
const volatility = trade.volatility * Math.sqrt(squeeze);
const model = new ql.BlackScholesMertonProcess(
  new ql.Handle(new ql.SimpleQuote(trade.spot)),
  curve(0),
  curve(trade.rate * squeeze),
  new ql.Handle(new ql.BlackConstantVol().bcvInit1(day(0), new ql.NullCalendar(), volatility, dayCount)),
);
const exercise = new ql.EuropeanExercise(day(DAYS));
const payoff = new ql.PlainVanillaPayoff(ql.Option.Type.Call, trade.strike);
const ones = Array.from({ length: trade.width }, () => 1);

const setups = {
  asian: () => [
    new ql.DiscreteAveragingAsianOption(
      ql.Average.Type.Arithmetic,
      0,
      0,
      ones.map((_, k) => day(k + 1)),
      payoff,
      exercise,
    ),
    new ql.MakeMCDiscreteArithmeticAPEngine(new ql.PseudoRandom()).init(model).withBrownianBridge(false),
  ],
  barrier: () => [
    new ql.BarrierOption(ql.Barrier.Type.DownIn, trade.barrier, 0, payoff, exercise),
    new ql.MakeMCBarrierEngine(new ql.PseudoRandom()).init(model).withSteps(DAYS).withBias(true),
  ],
  basket() {
    const correlation = ones.map((_, row) => ones.map((_one, column) => (row === column ? 1 : trade.correlation)));
    const models = new ql.StochasticProcessArray(
      ones.map(() => model),
      correlation,
    );
    return [
      new ql.BasketOption(new ql.AverageBasketPayoff().abpInit1(payoff, ones), exercise),
      new ql.MakeMCEuropeanBasketEngine(new ql.PseudoRandom()).mmcebeInit(models).withSteps(1),
    ];
  },
};

function run(paths) {
  const [option, builder] = setups[trade.kind]();
  const engine = builder.withSamples(paths).withSeed(1).f();
  // In version 0.3.6 the barrier engine lacks its check that the spot is already through the barrier.
  engine.triggered ??= () => false;
  option.setPricingEngine(engine);
  const start = performance.now();
  return { price: option.NPV(), paths, milliseconds: performance.now() - start };
}

try {
  run(Math.ceil(trade.paths / 10));
  console.log(JSON.stringify(run(trade.paths)));
} catch (error) {
  console.error(`Error: ${error.message.split('\n').at(-1)}`);
  process.exitCode = 1;
}
