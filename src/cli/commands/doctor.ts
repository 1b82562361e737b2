import type { Command } from 'commander';
import { EXIT } from '../../diagnostics/diagnostic';
import { checkListing } from '../../report/listings';
import { printAnswer } from '../../report/output';
import { openStore } from '../../resolve/session';
import { locationOf, withExamples, type CommonFlags } from '../options';
import type { Invocation } from '../invocation';

export function addDoctorCommand(program: Command, invocation: Invocation): void {
  const command = program.command('doctor').description('check this machine, and say how to mend what is wrong');
  withExamples(command, 'doctor').action(async () => {
    const flags = command.optsWithGlobals<CommonFlags>();
    const { examineMachine } = await import('../../doctor/checks');
    const answer = checkListing(await examineMachine(openStore(locationOf(flags))));
    printAnswer(answer, flags.json);
    if (!answer.ok) invocation.exitCode = EXIT.machine;
  });
}
