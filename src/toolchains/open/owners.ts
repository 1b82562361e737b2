import { once } from '../../support/memo';
import type { Part } from '../part';
import { baseParts } from './base';
import { debianPart } from './recipes';

/** The program that runs a package step whose scripts set owners. */
export const OWNER_KEEPER = '/opt/synobuild/fakeroot/keep-owners.sh';

export const fakerootPart = once((): Part =>
  debianPart({
    title: 'fakeroot',
    below: baseParts(),
    command: ['download/fakeroot.sh'],
    uses: ['download/keep-owners.sh'],
  }),
);
