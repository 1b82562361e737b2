import { decodeText } from '../core/text';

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
