import type { GreekEstimate } from '../run/driver.js';
import type { GreekLabel } from '../run/plan.js';
import { GREEKS } from '../types/greek-names.js';
import type { AnyGreek } from '../types/options.js';
import type { Estimate, PriceResult } from '../types/results.js';

export function labelsOf(wanted: readonly AnyGreek[], assets: number): GreekLabel[] {
  return [...new Set(wanted)].flatMap((name): GreekLabel[] =>
    name === 'rho' || name === 'theta' ? [{ name }] : Array.from({ length: assets }, (_, asset) => ({ name, asset })),
  );
}

/** The greeks as a result holds them. */
export function greekFields(estimates: GreekEstimate[], assets: number): Pick<PriceResult, 'greeks' | 'assetGreeks'> {
  if (estimates.length === 0) return {};
  const ordered = GREEKS.flatMap((greek) => estimates.filter(({ name }) => name === greek));
  const of = (owner: number | undefined): PriceResult['greeks'] & object =>
    Object.fromEntries(
      ordered.filter(({ asset }) => assets === 1 || asset === owner).map(({ name, estimate }) => [name, estimate]),
    );
  const isShared = assets === 1 || estimates.every(({ asset }) => asset === undefined);
  return {
    greeks: of(undefined),
    ...(!isShared && { assetGreeks: Array.from({ length: assets }, (_, asset) => of(asset)) }),
  };
}

export function greekIn({ greeks, assetGreeks }: PriceResult, { name, asset }: GreekLabel): Estimate | undefined {
  return name === 'rho' || name === 'theta' || !assetGreeks ? greeks?.[name] : assetGreeks[asset ?? 0][name];
}
