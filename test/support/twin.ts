// Built-in contracts written again as custom payoffs, straight from their definitions.

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** rate·time, from a flat quote or a curve of zero rates. */
export function accrued(quote = 0, time) {
  if (typeof quote === 'number') return quote * time;
  const { times, values } = quote;
  const next = times.findIndex((knot) => knot >= time);
  if (next <= 0) return values.at(next) * time;
  const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
  return (1 - share) * values[next - 1] * times[next - 1] + share * values[next] * times[next];
}

export function fixingTimes({ fixings = 1, expiry }) {
  return Array.isArray(fixings) ? fixings : Array.from({ length: fixings }, (_, i) => expiry * ((i + 1) / fixings));
}

export function customTwin(contract, market) {
  const { kind, type, strike, expiry, cashPayout, pastFixings = [], rebate = 0 } = contract;
  const times = fixingTimes(contract);
  const sign = type === 'call' ? 1 : -1;
  const pay = (underlying, against = strike) => {
    const amount = sign * (underlying - against);
    return amount > 0 ? (cashPayout ?? amount) : 0;
  };
  const touches = (price) => (contract.direction === 'up' ? price >= contract.barrier : price <= contract.barrier);
  const payoffs = {
    european: (_, final) => pay(final),
    asian(prices, final) {
      const average = contract.average === 'geometric' ? Math.exp(mean(prices.map(Math.log))) : mean(prices);
      return strike === 'floating' ? pay(final, average) : pay(average);
    },
    lookback(prices, final) {
      const [low, high] = [Math.min(...prices), Math.max(...prices)];
      return strike === 'floating' ? pay(final, sign > 0 ? low : high) : pay(sign > 0 ? high : low);
    },
    barrier(prices, final) {
      const touch = prices.findIndex(touches);
      if (contract.knock === 'in') return touch < 0 ? rebate : pay(final);
      if (touch < pastFixings.length) return touch < 0 ? pay(final) : 0;
      return rebate * Math.exp(accrued(market.rate, expiry) - accrued(market.rate, times[touch - pastFixings.length]));
    },
  };
  const basket = (...paths) => {
    const amounts = paths.map((path, asset) => path[0] * (contract.weights?.[asset] ?? 1));
    return pay(contract.of === 'sum' ? mean(amounts) * amounts.length : Math[contract.of](...amounts));
  };
  const single = (path) => payoffs[kind]([...pastFixings, ...path.subarray(0, times.length)], path.at(-1));
  const fixings = times.at(-1) === expiry ? times : [...times, expiry];
  return { kind: 'custom', expiry, fixings, payoff: kind === 'basket' ? basket : single };
}
