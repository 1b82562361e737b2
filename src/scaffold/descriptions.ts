// What the package of each layer of templates/ says of itself. A later layer's replaces an earlier one's.
import type { PortFile } from '../package/model/conf';
import type { PackageModel } from '../package/model/package-model';

export interface Description extends PackageModel {
  ports?: PortFile;
  hasService?: boolean;
}

export function descriptionsFor(name: string, id: string): Record<string, Description> {
  const validator = { allowBlank: false };
  const subitems = [{ key: 'wizard_greeting', desc: 'Greeting', defaultValue: 'Hello', validator }];
  const question = { type: 'textfield' as const, desc: 'What should the service write to its log?', subitems };
  const dsmappname = `SYNO.SDS.${id}.Application`;
  return {
    common: { privilege: { defaults: { 'run-as': 'package' } } },
    service: { hasService: true },
    existing: { info: { description: `${name} for Synology NAS.` } },
    autotools: {
      info: { description: 'Prints a greeting.' },
      resource: { 'usr-local-linker': { bin: [`bin/${name}`] } },
    },
    listener: {
      info: { description: 'Answers on port 8766.', adminport: '8766' },
      resource: { 'port-config': { 'protocol-file': `${name}.sc` } },
      ports: { [name]: { title: name, desc: name, port_forward: 'yes', 'dst.ports': '8766/tcp' } },
    },
    script: {
      info: { description: 'Writes a greeting to its log.', arch: 'noarch' },
      wizards: { install: [{ step_title: name, items: [question] }] },
    },
    web: {
      info: { description: 'Adds a page to the main menu.', arch: 'noarch', dsmuidir: 'ui', dsmappname },
      hasService: true,
    },
    'kernel-module': {
      info: { description: 'Loads a kernel module.' },
      privilege: { defaults: { 'run-as': 'root' } },
      hasService: true,
    },
  };
}
