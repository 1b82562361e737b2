// What the providers know of programs.
import { PROVIDERS } from '../../providers';
import type { Provider } from '../../providers/provider';

/** Programs that are often called with plain words alone, and that no provider supplies. */
const OTHERS =
  /^(yarn|pnpm|bun|deno|gulp|grunt|bower|webpack|vite|rollup|tsc|ng|hugo|jekyll|mkdocs|composer|bundle|rake|mvn|gradle|sbt|bazel|dotnet|qmake|zig|python|poetry|uv|docker|conan)$/;

export function providedRole(program: string): NonNullable<Provider['commands']>[string] | undefined {
  return PROVIDERS.find(({ commands = {} }) => Object.hasOwn(commands, program))?.commands?.[program];
}

export function hintForCommand(program: string): string | undefined {
  return PROVIDERS.map((provider) => provider.hintForCommand?.(program)).find(Boolean);
}

export function isKnownProgram(program: string): boolean {
  return OTHERS.test(program) || providedRole(program) !== undefined || hintForCommand(program) !== undefined;
}
