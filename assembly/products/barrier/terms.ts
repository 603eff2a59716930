import { Doubles, Singles, SinglesOrNone } from '../../memory/buffers';
import { Vanilla } from '../../payoffs/vanilla';

/** What every way of valuing a barrier option needs. Amounts are in money at expiry. */
export class BarrierTerms {
  constructor(
    public vanilla: Vanilla,
    /** The centre path's log price at expiry. */
    public finalCentre: f64,
    /** +1 for a barrier below the price, −1 for one above: side·noise rises away from it. */
    public side: f32,
    public knockIn: bool,
    public touchedToday: bool,
    /** How many steps, from the first, end on a fixing. */
    public monitored: i32,
    /** For each step: the barrier is touched where side·noise is at or below this. */
    public thresholds: Singles,
    /** For a second barrier, on the other side: it is touched at or above this. */
    public farThresholds: SinglesOrNone,
    public rebate: f64,
    /** For today and each step: what money paid then has grown to at expiry. */
    public accruals: Doubles,
  ) {}
}
