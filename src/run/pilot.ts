import { withKernel } from '../kernel/pool.js';
import { PILOT_BATCH } from '../kernel/program.js';
import { type Moments, merge, momentsOf, NO_MOMENTS } from './moments.js';
import type { Plan } from './plan.js';

/** Each output's moments on a few pseudo-random paths that the run itself never sees. `label` picks them. */
export function runPilot({ program, hosts, schedule }: Plan, label: number, paths: number): Moments[] {
  return withKernel((kernel) => {
    kernel.load(program, hosts);
    let moments = program.outputs.map(() => NO_MOMENTS);
    for (let done = 0; done < paths; done += schedule.batchObservations) {
      const count = Math.min(schedule.batchObservations, paths - done);
      const batch = { number: PILOT_BATCH + label * paths + done, replicate: 0, first: 0, paths: count, turn: 0 };
      moments = merge(moments, momentsOf(program, kernel.run(batch)));
    }
    return moments;
  });
}
