import type { Store } from '../../store/store';

/** The titles of what the open toolchain was made of while its compiler was zig. */
const RETIRED = /^zig [\d.]+$|^(the C\+\+ library of )?\S+ for glibc [\d.]+$/;

/** No build uses such a part, although an environment's record may still name it. */
export function isRetiredPart(store: Store, key: string): boolean {
  return RETIRED.test(store.factsOf<{ title?: string }>('parts', key)?.title ?? '');
}
