import { join } from 'node:path';
import { usageFault, type Diagnostic, type Place } from '../../diagnostics/diagnostic';
import { didYouMean } from '../../diagnostics/suggest';
import { RULES } from './rules';
import type { Finding } from './subject';

/** A finding's file is the package's path, with the member below it. */
export function asDiagnostic({ code, severity, message, member, line, fix }: Finding, spk: string): Diagnostic {
  const hint = fix ?? RULES[code].fix;
  return { severity, code, message: `${message} [${code}]`, file: join(spk, member), line, hint };
}

export function checkRuleCode(code: string, place?: Place): string {
  if (Object.hasOwn(RULES, code)) return code;
  const hint = `${didYouMean(code, Object.keys(RULES))}"synobuild lint --rules" lists them.`;
  throw usageFault('unknown-rule', `There is no lint rule "${code}"`, { ...place, hint });
}
