import { decodeText } from '../support/text';

/** The scripts that the toolkit itself runs. Any other file is the project's own business and stays as it is. */
export function isShellScript(path: string): boolean {
  return /^(INFO\.sh|SynoBuildConf\/(?!depends|settings|error)[\w-]+(\.sh)?)$/.test(path);
}

/** Undoes what Windows editors do to a script, which bash could not run. Other bytes are kept. */
export function normaliseScript(bytes: Buffer): Buffer {
  const start = bytes.subarray(0, 2).toString('hex');
  if (start === 'fffe' || start === 'feff' || /^(00..|..00)$/.test(start)) return Buffer.from(decodeText(bytes));
  const text = bytes.toString('latin1').replace(/^\xEF\xBB\xBF/, '');
  return Buffer.from(text.includes('\n') ? text.replace(/\r+(\n|$)/g, '$1') : text.replaceAll('\r', '\n'), 'latin1');
}

/** Why a shell cannot run a script, if an editor is the cause. `start` is the file's beginning, as Latin-1. */
export function editorDamage(start: string): string | undefined {
  if (start.startsWith('\xEF\xBB\xBF')) return 'starts with a byte order mark (BOM)';
  return /^[^\n]*\r\n/.test(start) ? 'has Windows line ends (CRLF)' : undefined;
}

export const DAMAGE_HINT =
  'Save it with LF line ends and no BOM, as dos2unix does. "* text eol=lf" in .gitattributes keeps it so.';
