import { once } from '../support/memo';
import { baseParts } from './open/base';
import { debianPart } from './open/recipes';
import type { Part } from './part';

/** Its program, from the top of the part. */
export const COMPOSE_PROGRAM = 'opt/synobuild/compose';

export const composePart = once((): Part =>
  debianPart({ title: 'Docker Compose', below: baseParts(), command: ['download/compose.sh'] }),
);
