import { warning, type Diagnostic } from '../diagnostics/diagnostic';
import { tailOf } from '../system/files';
import type { StepOutcome } from './events';

/** How a shell, make, Ninja, Go and Cargo say that a program for another CPU does not start. */
const CANNOT_START =
  /Exec format error|cannot execute binary file|cannot execute: required file not found|bad ELF interpreter/i;
/** For a 32-bit x86 program, the kernel reports the missing loader as a missing file. */
const NOT_THERE = /^(?:g?make(?:\[\d+\])?|.*: line \d+): \.{0,2}[\w.-]*\/\S+: No such file or directory$/m;
const TOO_OLD =
  /requires rustc 1\.\d+|requires go >= 1\.\d+|feature `edition20\d\d` is required|is older than the `20\d\d` edition|error\[E0658\]/;

const HOW_TO_RUN =
  'To run a program that is for the NAS, put $SYNOBUILD_RUN before it. ' +
  'To build a helper for the build machine, put $SYNOBUILD_NATIVE before the command that builds it.';

/**
 * Explains a failure that comes from cross-compiling. A project that aims its compilers itself may count on a plain
 * `cmake`, `meson` or `go` to make a helper for the build machine, so it gets a second run without our defaults.
 */
export async function reconsider(
  outcome: StepOutcome,
  runPlainly: (notice: Diagnostic) => Promise<StepOutcome>,
): Promise<StepOutcome> {
  const { step, log, failure } = outcome;
  if (!failure || !log) return outcome;
  const output = tailOf(log);
  const isSure = CANNOT_START.test(output);
  if (TOO_OLD.test(output)) {
    failure.diagnostic.hint =
      'The code needs a later compiler than this platform got. State the version that it needs, in go.mod or as ' +
      '"rust-version" in Cargo.toml. Platforms on which that cannot run are then left out.';
  }
  if (!isSure && !(step.variables.cross?.processor === 'i686' && NOT_THERE.test(output))) return outcome;
  const { systems } = step.source;
  if (systems?.countsOnDefaults || !(systems?.cmake || systems?.meson || systems?.go)) {
    failure.diagnostic.hint = HOW_TO_RUN;
    return outcome;
  }
  const { file, line } = failure.diagnostic;
  const message =
    'This runs a program that it built, so the step ran again with CMake, Meson and Go building for the build machine';
  const second = await runPlainly(warning('native-helper', message, { file, line, hint: HOW_TO_RUN }));
  if (second.failure) second.failure.diagnostic.hint ??= HOW_TO_RUN;
  return second;
}
