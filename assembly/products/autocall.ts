import { add, entry, max, min, mul, scale, splat, sub, widen } from '../math/double';
import { normalCdfSingle } from '../math/normal-cdf-single';
import { normalMass } from '../math/normal-mass';
import * as single from '../math/single';
import { allocateVectors, Doubles, get, loadVector, Singles, storeVector, vectorAt } from '../memory/buffers';
import { Block, pairAt } from '../paths/block';
import { Payoff } from '../payoffs/payoff';
import { FAR } from '../payoffs/vanilla';

// The f32 fields of a row.
enum Row {
  /** ln(price ÷ initial) on the centre path. */
  Centre,
  InverseLoading,
  Count,
}

/**
 * An autocall with one normal ξ integrated out. Every price rises with ξ, so the worst asset is above a level just
 * when ξ exceeds one threshold, and each payment is made on an interval of ξ. Amounts are shares of the notional.
 */
export class PreintegratedAutocall extends Payoff {
  /** For each fixing, on one group: the chance that ξ lies below the call's threshold, and below the coupon's. */
  private uncalled: usize = 0;
  private unpaid: usize = 0;
  /** For each group: the ξ below which the note lives to expiry, and loses its protection. */
  private losing: usize = 0;

  constructor(
    private rows: Singles,
    /** For each asset, at expiry. */
    private loadings: Doubles,
    /** For each fixing: the log of its call level, infinite for none, and what 1 paid then is worth at expiry. */
    private logCallLevels: Singles,
    private accruals: Doubles,
    private logCouponLevel: f32,
    private logProtectionLevel: f32,
    private coupon: f64,
    private memory: bool,
    private missedCoupons: f64,
  ) {
    super();
  }

  prepare(block: Block): void {
    this.uncalled = allocateVectors(block.steps);
    this.unpaid = allocateVectors(block.steps);
    this.losing = allocateVectors(block.capacity);
  }

  evaluate(block: Block, values: usize, _logs: usize): void {
    for (let group = 0; group < block.groups; group++) {
      this.findChances(block, group);
      storeVector(block.reduced, group, this.couponsAndCalls(block.steps));
    }
    for (let pair = 0; pair < block.pairs; pair++) {
      const losing = widen(pairAt(this.losing, pair));
      const lost = sub(normalMass(splat(-FAR), losing, splat(0)), this.worstBelow(block, pair, losing));
      storeVector(values, pair, add(sub(splat(1), lost), widen(pairAt(block.reduced, pair))));
    }
  }

  private threshold(block: Block, group: i32, step: i32, logLevel: f32): v128 {
    const noise = block.noiseOf(group);
    let threshold = single.splat(-1e30);
    for (let row = step; row < block.rows; row += block.steps) {
      const shortfall = single.sub(
        single.splat(logLevel - get<f32>(this.rows, Row.Count * row + Row.Centre)),
        loadVector(noise, row),
      );
      threshold = single.max(
        threshold,
        single.mul(shortfall, single.entry(this.rows, Row.Count * row + Row.InverseLoading)),
      );
    }
    return single.min(threshold, single.splat(1e30));
  }

  private findChances(block: Block, group: i32): void {
    let losing = this.threshold(block, group, block.steps - 1, this.logProtectionLevel);
    for (let step = 0; step < block.steps; step++) {
      const call = this.threshold(block, group, step, get<f32>(this.logCallLevels, step));
      losing = single.min(losing, call);
      storeVector(this.uncalled, step, call);
      storeVector(this.unpaid, step, this.threshold(block, group, step, this.logCouponLevel));
    }
    storeVector(this.losing, group, losing);
    for (let step = 0; step < block.steps; step++)
      storeVector(this.uncalled, step, normalCdfSingle(loadVector(this.uncalled, step)));
    for (let step = 0; step < block.steps; step++)
      storeVector(this.unpaid, step, normalCdfSingle(loadVector(this.unpaid, step)));
  }

  /** The coupons, and the interest that a call gains on the notional. */
  private couponsAndCalls(steps: i32): v128 {
    const zero = single.splat(0);
    let alive = single.splat(1);
    let value = zero;
    for (let step = 0; step < steps; step++) {
      const unpaid = loadVector(this.unpaid, step);
      let coupons = single.max(single.sub(alive, unpaid), zero);
      // An earlier coupon comes with this one where every fixing since has missed.
      for (let earlier = step - 1, behind = alive; this.memory; earlier--) {
        if (earlier >= 0) behind = single.min(behind, loadVector(this.unpaid, earlier));
        const chance = single.max(single.sub(behind, unpaid), zero);
        coupons = single.add(
          coupons,
          earlier >= 0 ? chance : single.mul(chance, single.splat(<f32>this.missedCoupons)),
        );
        if (earlier < 0 || !v128.any_true(chance)) break;
      }
      const survives = single.min(alive, loadVector(this.uncalled, step));
      const accrual = get<f64>(this.accruals, step);
      value = single.add(value, single.mul(coupons, single.splat(<f32>(accrual * this.coupon))));
      value = single.add(value, single.mul(single.sub(alive, survives), single.splat(<f32>(accrual - 1))));
      alive = survives;
    }
    return value;
  }

  /** The mean of the worst final ratio over ξ below `limit`. Each asset is the worst on an interval. */
  private worstBelow(block: Block, pair: i32, limit: v128): v128 {
    let mean = splat(0);
    for (let asset = 0; asset < block.assets; asset++) {
      const own = this.finalLog(block, pair, asset);
      const loading = entry(this.loadings, asset);
      let low = splat(-FAR);
      let high = limit;
      for (let other = 0; other < block.assets; other++) {
        if (other === asset) continue;
        // Of two that rise alike, the earlier counts as the steeper.
        const gap = get<f64>(this.loadings, asset) - get<f64>(this.loadings, other);
        const steeper = gap !== 0 ? gap : other > asset ? 1e-30 : -1e-30;
        const crossing = scale(sub(this.finalLog(block, pair, other), own), 1 / steeper);
        if (steeper > 0) high = min(high, crossing);
        else low = max(low, crossing);
      }
      mean = add(mean, normalMass(sub(low, loading), sub(high, loading), add(own, scale(mul(loading, loading), 0.5))));
    }
    return mean;
  }

  private finalLog(block: Block, pair: i32, asset: i32): v128 {
    const row = (asset + 1) * block.steps - 1;
    return add(splat(get<f32>(this.rows, Row.Count * row + Row.Centre)), widen(vectorAt(block.noiseOfPair(pair), row)));
  }
}
