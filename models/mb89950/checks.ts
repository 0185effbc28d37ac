/** Mistakes that only this chip's wiring makes possible, so that no block of the family can know them. */
import { declareDiagnostic, type Pin, type Register } from 'pinwave';
import { combineLatest, distinctUntilChanged, filter, map } from 'rxjs';
import { FORBIDDEN_CODE } from '../f2mc8l/cpu/diagnostics';
import type { Host } from '../f2mc8l/peripherals/block';
import type { PwcTimer } from '../f2mc8l/peripherals/pwc-timer';
import type { Timebase } from '../f2mc8l/peripherals/timebase';
import type { ChipConfiguration } from './options';

const TBTC_LAYOUT = declareDiagnostic({
  code: 'tbtc-layout',
  source: 'MB89950',
  cause:
    'The firmware writes a value to TBTC that would enable the interrupt only with the other `tbtcLayout`',
  effect: 'The interrupt stays disabled',
});

const MEASURING_AN_OUTPUT = declareDiagnostic({
  code: 'measuring-an-output',
  source: 'MB89950',
  cause: 'The PWC timer is set to measure while DDR4 makes P42 an output',
  effect: 'The timer measures the pin, whatever drives it',
});

export function checkTbtcLayout(
  chip: Host,
  { tbtc }: Timebase,
  layout: ChipConfiguration['tbtcLayout'],
): void {
  const { TBIF, TBIE } = tbtc.fields;
  const other = layout === 'manual' ? 'header' : 'manual';
  const meantForOtherLayout$ = tbtc.write$.pipe(
    filter(() => TBIF.aimedAt && TBIF.written === 1 && TBIE.written === 0),
  );
  chip.on(meantForOtherLayout$, () =>
    chip.cpu.check(TBTC_LAYOUT, `This write to TBTC enables the interrupt only with tbtcLayout: '${other}'`),
  );
}

export function checkMeasuredPin(chip: Host, pwc: PwcTimer, ddr4: Register): void {
  const measuringAnOutput$ = combineLatest([pwc.measuring$, ddr4.value$]).pipe(
    map(([measuring, outputs]) => measuring && (outputs & (1 << 2)) !== 0),
    distinctUntilChanged(),
    filter(Boolean),
  );
  chip.on(measuringAnOutput$, () =>
    chip.cpu.check(MEASURING_AN_OUTPUT, 'The PWC timer measures while P42 is an output: clear bit 2 of DDR4'),
  );
}

export function checkModePin(chip: Host, moda: Pin): void {
  chip.on(moda.level$.pipe(filter((level) => level === 1)), () =>
    chip.report(FORBIDDEN_CODE, 'MODA is high, but the chip has no mode other than single-chip'),
  );
}
