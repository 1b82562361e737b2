import type { Command } from 'commander';
import { EXIT } from '../../diagnostics/diagnostic';
import { checkListing } from '../../report/listings';
import { printAnswer } from '../../report/output';
import { openStore } from '../../resolve/session';
import { locationOf, withExamples, type CommonFlags } from '../options';
import type { Invocation } from '../invocation';

async function doctor(flags: CommonFlags, invocation: Invocation): Promise<void> {
  const checks = await (await import('../../doctor/checks')).examineMachine(openStore(locationOf(flags)));
  const answer = checkListing(checks);
  printAnswer(answer, flags.json);
  if (!answer.ok) invocation.exitCode = EXIT.machine;
}

export function addDoctorCommand(program: Command, invocation: Invocation): void {
  const command = program.command('doctor').description('check this machine, and say how to mend what is wrong');
  withExamples(
    command.action(() => doctor(command.optsWithGlobals(), invocation)),
    'doctor',
  );
}
