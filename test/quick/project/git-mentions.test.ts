import { ASKS_GIT, findMentions } from '../../../src/project/mentions';

test.each([
  'git describe --tags',
  'git -C "$top" --no-pager log -1',
  '$(shell $(GIT) rev-parse HEAD)',
  'Command::new("git").args(["describe"])',
  'Command::new("git")\n        .args(&["rev-parse", "HEAD"])',
  'Command::new("git").arg("describe")',
  'exec.Command("git", "describe")',
  'COMMAND "${GIT_EXECUTABLE}"\n    describe --always',
  "subprocess.check_output([\n    'git',\n    'describe'])",
  "['git', '-C', top, 'describe']",
  "execFileSync('git', ['rev-list', 'HEAD'])",
  'git check-ignore file',
  '/usr/bin/git $verb',
])('%j asks git', (text) => expect(findMentions(text)).toContain(ASKS_GIT));

test.each(['git clone https://example.com/log', 'git apply status.patch', 'digit status', 'It is in git.\nshow it'])(
  '%j does not ask git',
  (text) => expect(findMentions(text)).not.toContain(ASKS_GIT),
);
