import { PackageFile } from '../../../src/package/package-file';
import { idleAnswers } from '../../../src/rehearse/idle-answers';
import { makeSpk, script } from '../../support/spk';

test('an answer counts only if a wizard has its key, or a script reads it', async () => {
  const wizard = [{ items: [{ type: 'textfield', subitems: [{ key: 'wizard_web_port' }] }] }];
  const file = await PackageFile.open(
    await makeSpk({
      'WIZARD_UIFILES/install_uifile': JSON.stringify(wizard),
      'scripts/postinst': script('echo protocol "${mode}"'),
    }),
  );
  const found = idleAnswers(
    ['web-port=1', 'wizard_web_port=1', 'mode=1', 'prot=1', 'protocol=1', 'web_prot=1'],
    [file],
  );
  expect(found.map(({ message }) => message.split(' ').at(-1))).toEqual(['prot', 'protocol', 'web_prot']);
  expect(found.at(-1).hint).toContain('web_port');
});
