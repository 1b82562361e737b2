import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DROP_INS } from '../../src/scaffold/drop-in-names';
import { flagsIn, helpTexts } from './help';
import { REPOSITORY, tempFolder, Workspace } from './workspace';

const LAST_FLAG = '--end-of-the-example';
/** Any other placeholder becomes 1, which is a name as well as a number. */
const SAMPLES = { KIND: 'c', 'I/N': '1/1' };
const PROJECTS = readdirSync(join(REPOSITORY, 'source'));

/** The command lines that a synopsis such as `env remove [-p NAMES] --runner auto|local` stands for. */
function instancesOf(synopsis) {
  const words = synopsis.replace(/\[flags\]|[[\]]|\.\.\./g, '').match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words
    .map((word) => SAMPLES[word] ?? (/^([A-Z]+|<\w+>)$/.test(word) ? '1' : word))
    .reduce((lines, word) => lines.flatMap((line) => word.split('|').map((one) => [...line, one])), [[]]);
}

/** Asks the real programs whether they would take a command, and lets them run nothing. Each answer is a list of faults. */
export class Parser {
  #workspace = Object.assign(new Workspace(), { home: tempFolder() });
  #answers = new Map();

  async start() {
    this.help = await helpTexts(this.#workspace);
    for (const name of DROP_INS) this.help[name] = (await this.#workspace.run([name, '--help'])).stdout;
    return this;
  }

  /** From the program's name on, if the text is a command of ours. `env list` needs no `synobuild` before it. */
  commandIn(text) {
    const called = new RegExp(`(?<=^|[ /(])(synobuild|${DROP_INS.join('|')}) (?:(?! [|>&])[^);])+`).exec(text)?.[0];
    return called ?? (text.includes(' ') && this.help[text.split(' ')[0]] ? `synobuild ${text}` : undefined);
  }

  async checkCommand(text) {
    if (text.startsWith('make ')) return this.#checkMake(text);
    const command = this.commandIn(text);
    if (!command) return ['no parser is known for it'];
    const faults = [];
    for (const words of instancesOf(command)) faults.push(...(await this.#parse(words)));
    return faults;
  }

  /** For flags that the prose names with no command. It is enough that one of `commands` takes them. */
  async checkFlags(text, commands) {
    const flag = /^--[\w-]+|^-\w/.exec(text)[0];
    let faults = [`it is no flag of ${commands.length === 1 ? commands[0] : 'any command'}`];
    for (const name of commands.filter((one) => flagsIn(this.help[one]).includes(flag))) {
      // The help has settled it, unless there is a value or another flag to try.
      if (/^( [A-Z][^ ]*)?$/.test(text.slice(flag.length))) return [];
      faults = await this.checkCommand(`${DROP_INS.includes(name) ? '' : 'synobuild '}${name} ${text}`);
      if (faults.length === 0) break;
    }
    return faults;
  }

  #checkMake(text) {
    // The Makefile is a goal that is always up to date, so no recipe runs.
    const { stdout } = spawnSync('make', ['--print-data-base', '--question', 'Makefile'], {
      cwd: REPOSITORY,
      encoding: 'utf8',
    });
    const goals = text
      .split(/ +/)
      .slice(1)
      .filter((word) => !word.includes('='));
    return goals.filter((goal) => !stdout.includes(`\n${goal}:`)).map((goal) => `there is no target ${goal}`);
  }

  #parse(words) {
    const key = words.join(' ');
    if (!this.#answers.has(key))
      this.#answers.set(key, words[0] === 'synobuild' ? this.#parseOwn(words.slice(1)) : this.#parseDropIn(words));
    return this.#answers.get(key);
  }

  /** The parser stops at the first thing that it refuses. If that is a flag added at the end, it took all the rest. */
  async #parseOwn(words) {
    const own = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
    // A command that does not exist would pass for a project to build.
    const first = own.find((word, at) => !word.startsWith('-') && !own[at - 1]?.startsWith('-'));
    if (/^[a-z]/.test(first ?? '') && first !== 'help' && !this.help[first] && !PROJECTS.includes(first))
      return [`${first} is no command and no example project`];
    const { status, stderr } = await this.#workspace.run([...own, LAST_FLAG]);
    const onlyTells = status === 0 && own.some((word) => /^(help|--help|-h|--version)$/.test(word));
    return onlyTells || stderr.includes(`unknown option '${LAST_FLAG}'`) ? [] : [stderr.split('\n')[0]];
  }

  /** These read the whole line before they heed --help. */
  async #parseDropIn(words) {
    const { status, stderr } = await this.#workspace.run([...words, '--help']);
    return status === 0 ? [] : [stderr.split('\n')[0]];
  }
}
