import type { Linting } from '../build/lint-products';
import { splitList } from '../catalog/select';
import { checkRuleCode } from '../spk/lint/findings';
import type { StepFlags } from './options';
import type { Session } from './session';

export function ignoredRules({ settings }: Session, flags: StepFlags): string[] {
  const set = (settings.lint?.ignore ?? []).map((code, index) =>
    checkRuleCode(code, settings.placeOf('lint', 'ignore', index)),
  );
  return [...set, ...splitList(flags.ignore ?? []).map((code) => checkRuleCode(code))];
}

/** How a build checks its packages. */
export function lintingFor(session: Session, flags: StepFlags): Linting | undefined {
  const mode = flags.lint ?? session.settings.lint?.mode ?? 'warn';
  return mode === 'off'
    ? undefined
    : { catalog: session.catalog, ignore: ignoredRules(session, flags), fail: mode === 'fail' };
}
