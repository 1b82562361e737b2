// Real interpreters, with which a rehearsal plays the NAS's packages of them.
import type { Target } from '../../catalog/target';
import { debian } from '../../debian/releases';
import { buildMachine } from '../../runner/build-machine';
import { machineFor } from '../../toolchains/emulators';
import { baseParts } from '../../toolchains/open/base';
import { debianPart } from '../../toolchains/open/recipes';
import type { Part } from '../../toolchains/part';
import { MACHINES } from '../../toolchains/real-glibcs';
import type { StandIn } from '../provider';

export interface Interpreter {
  /** Of the NAS's package. */
  name: string;
  title: string;
  /** Where the NAS has its program. */
  places: string[];
  /** The Debian release, and its packages. */
  release: number;
  packages: string[];
  /** From the top of those. `data` is a folder that the program expects in Debian's place. */
  program: string;
  data?: string;
  /** In place of Debian's program: a part that has it in this folder. */
  other?: { origin: string; part: Part; folder: string };
}

export function standInFor(interpreter: Interpreter, { compiler }: Target): StandIn | undefined {
  const { name, places, packages, program, data = '', other } = interpreter;
  const [machine, release] = [machineFor(compiler.abi), debian(interpreter.release)];
  if (!release.machines.includes(machine)) return undefined;
  const folder = `/opt/synobuild/stand-ins/${name}-${machine}`;
  const title = `${interpreter.title} for ${machine} from ${other?.origin ?? release.title}`;
  const qemu = machine === buildMachine() ? '' : MACHINES[machine].qemu;
  const given = [folder, release.suite, machine, qemu, program, data, other?.folder ?? '', places.join(' ')];
  const part = debianPart({
    title,
    below: [...baseParts(), ...(other ? [other.part] : [])],
    command: ['interpreters/stand-in.sh', ...given, ...packages],
    uses: ['download/carry.sh', 'interpreters/launcher.sh', 'interpreters/exec-path.cjs'],
  });
  return { title, part, folder: `${folder}/root` };
}
