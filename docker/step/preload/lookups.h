#ifndef __LP64__
#error A 32-bit system has other calls for mmap and stat.
#endif

__attribute__((visibility("hidden"))) void note_link(const char *path, const char *resolved);
