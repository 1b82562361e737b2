/** The toolkit's commands. Each is a translation onto our own. */
export const DROP_INS = ['EnvDeploy', 'PkgCreate.py', 'ProjDepends.py', 'ProjectDepends.py'] as const;
export type DropIn = (typeof DROP_INS)[number];

export function isDropIn(name: string): name is DropIn {
  return (DROP_INS as readonly string[]).includes(name);
}
