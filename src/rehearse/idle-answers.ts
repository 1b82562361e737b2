import { warning, type Diagnostic } from '../diagnostics/diagnostic';
import { didYouMean } from '../diagnostics/suggest';
import { WIZARD_KINDS, WIZARD_PREFIX } from '../package/model/conf';
import { readModel, wizardFields } from '../package/model/package-model';
import type { PackageFile } from '../package/package-file';

/** Any word of a script that writes a wizard, and the variables that other scripts and conf/ read. */
function namesIn(member: string, text: string): string[] {
  if (/^WIZARD_UIFILES\/.*\.sh$/.test(member)) return text.match(/\w+/g) ?? [];
  return (/^(scripts|conf)\//.test(member) && text.match(/(?<=[${]|printenv )\w+/g)) || [];
}

/** Those of --set that no wizard asks for and no script reads. */
export function idleAnswers(answers: readonly string[], files: readonly PackageFile[]): Diagnostic[] {
  const asked = files
    .map(readModel)
    .flatMap((model) => WIZARD_KINDS.flatMap((kind) => wizardFields(model, kind)).map(({ key }) => String(key)));
  const read = files.flatMap(({ members }) =>
    [...members].flatMap(([member, { content }]) => namesIn(member, String(content ?? ''))),
  );
  const [known, settings] = [new Set([...asked, ...read]), asked.map((key) => key.replace(WIZARD_PREFIX, ''))];
  return answers
    .map((answer) => answer.replace(/=.*/s, ''))
    .filter((name) => !known.has(name) && !known.has(WIZARD_PREFIX + name.replaceAll('-', '_')))
    .map((name) =>
      warning('wizard', `The package asks for no ${name}`, {
        hint: `${didYouMean(name, settings)}Correct the key after --set.`,
      }),
    );
}
