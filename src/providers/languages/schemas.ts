import * as z from 'zod';
import { lockedPackage } from '../../project/lock-format';
import { about, text } from '../../project/setting-kinds';
import type { Schemas } from '../../project/settings';
import type { Language } from './language';

const PAGE = 'build-systems.md#versions-of-compilers';

export function schemasOf({ name, title }: Language): Schemas {
  const version = text(
    new RegExp(String.raw`^((${name}|v)?1\.\d+(\.(\d+|x))?|auto|none)$`, 'i'),
    'a version such as 1.24, or auto, or none',
  )
    .transform((typed) => /1\.\d+/.exec(typed)?.[0] ?? typed.toLowerCase())
    .meta({ type: ['string', 'number'] });
  return {
    workspace: { [name]: about(version, `The version of ${title} for projects that use it, or auto, or none`, PAGE) },
    project: { [name]: about(version, `The version of ${title} that it gets, whatever its scripts call`, PAGE) },
    // By the language and its series, as in "go 1.24", and then by Debian's name for the CPU.
    lock: { compilers: z.array(lockedPackage) },
  };
}
