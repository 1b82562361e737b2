import { Workspace } from './workspace';

export const ODD_NAME = `<b>"odd" & $'x' {{data}} <!--`;

/** app needs left and right, which need base. On ARMv8, left also needs neon. */
export function diamond() {
  return new Workspace({
    app: { depends: '[BuildDependent]\nright\nleft\n[ReferenceOnly]\nnotes\n[default]\nall="7.2"' },
    left: { depends: '[BuildDependent]\nbase\n[BuildDependent:armv8]\nbase\nneon\n' },
    right: { needs: ['base'] },
    base: { build: 'true' },
    neon: { build: 'true' },
    notes: { README: '' },
    [ODD_NAME]: { needs: ['right'] },
  });
}
