// What makes a shared step fail when it asks for its platform. docker/step/sharing.sh has the rest.
import type { TreeEntry } from '../support/file-tree';
import { privatePath } from './contract';
import type { ScriptVariables } from './variables';

/** The platform's variables that the make include files of other steps have. */
const MAKE_VARIABLES = ['PLATFORM_ABBR', 'SYNO_PLATFORM'];

/** Scripts source the include files too. To make, the second line is a part of the comment. */
export const MAKE_GUARD = `# The rest is for make alone. \\\nreturn\ninclude /${privatePath('withheld.mak')}\n`;

/** Every step has both files, as a later one may run a Makefile whose lists of headers name them. */
export function withheldFiles({ shell, exported }: ScriptVariables): TreeEntry[] {
  const names = shell.__withheld?.split(' ').filter((name) => !(name in exported)) ?? [];
  const macros = names.filter((name) => name.startsWith('SYNO_'));
  const asked = (name: string): string =>
    `${name} ?= $(shell echo "a Makefile uses ${name}" >>/${privatePath('platform-asked')})\nunexport ${name}\n`;
  const variables = MAKE_VARIABLES.filter((name) => names.includes(name));
  return [
    { path: privatePath('withheld.h'), content: macros.length > 0 ? `#pragma GCC poison ${macros.join(' ')}\n` : '' },
    { path: privatePath('withheld.mak'), content: variables.map(asked).join('') },
  ];
}
