/*
 * What Debian's prebuilt libraries ask of a recent glibc. download/adapt-runtime.sh gives their references these names,
 * so a configure check never finds them. Each calls the target's own function where there is one.
 * libraries.sh compiles each ONLY_ part by itself.
 */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define COMPAT(name) __synobuild_##name

#ifdef LIST_MEMBERS
MEMBER small
MEMBER files
MEMBER random
MEMBER thread_exit
# ifndef __arm__
MEMBER find_object
# endif
#endif

#ifdef ONLY_small
/* Always 0, which is the safe answer. */
char COMPAT(__libc_single_threaded);

void *COMPAT(aligned_alloc)(size_t alignment, size_t size) { return memalign(alignment, size); }

char *COMPAT(secure_getenv)(const char *name)
{
# if __GLIBC_PREREQ(2, 17)
    return secure_getenv(name);
# else
    return getuid() == geteuid() && getgid() == getegid() ? getenv(name) : NULL;
# endif
}

int COMPAT(__sched_cpucount)(size_t size, const unsigned char *set)
{
    int count = 0;
    for (size_t bit = 0; bit < size * 8; bit++)
        count += set[bit / 8] >> bit % 8 & 1;
    return count;
}
#endif

#ifdef ONLY_files
# define LAST_ARGUMENT(type, after) ({ va_list rest; va_start(rest, after); type value = va_arg(rest, type); va_end(rest); value; })

int COMPAT(fcntl64)(int file, int command, ...)
{
# if __GLIBC_PREREQ(2, 28)
    return fcntl64(file, command, LAST_ARGUMENT(void *, command));
# else
    return fcntl(file, command, LAST_ARGUMENT(void *, command));
# endif
}

int COMPAT(utimensat)(int folder, const char *path, const struct timespec *times, int flags)
{
    return syscall(SYS_utimensat, folder, path, times, flags);
}

# if __GLIBC_PREREQ(2, 4)
int COMPAT(openat64)(int folder, const char *path, int flags, ...) { return openat64(folder, path, flags, LAST_ARGUMENT(int, flags)); }
int COMPAT(unlinkat)(int folder, const char *path, int flags) { return unlinkat(folder, path, flags); }
int COMPAT(fchmodat)(int folder, const char *path, mode_t mode, int flags) { return fchmodat(folder, path, mode, flags); }
DIR *COMPAT(fdopendir)(int file) { return fdopendir(file); }
# else
int COMPAT(openat64)(int folder, const char *path, int flags, ...)
{
    return syscall(SYS_openat, folder, path, flags | O_LARGEFILE, LAST_ARGUMENT(int, flags));
}

int COMPAT(unlinkat)(int folder, const char *path, int flags) { return syscall(SYS_unlinkat, folder, path, flags); }

int COMPAT(fchmodat)(int folder, const char *path, mode_t mode, int flags)
{
    if (flags == 0)
        return syscall(SYS_fchmodat, folder, path, mode);
    errno = ENOTSUP;
    return -1;
}

/* The stream of any folder will do, once its descriptor is made to mean this one. */
DIR *COMPAT(fdopendir)(int file)
{
    DIR *stream = opendir("/");
    if (!stream)
        return NULL;
    dup2(file, dirfd(stream));
    fcntl(dirfd(stream), F_SETFD, FD_CLOEXEC);
    close(file);
    return stream;
}
# endif
#endif

/* Many NASes have a kernel without getrandom, whatever their glibc. */
#ifdef ONLY_random
int COMPAT(getentropy)(void *buffer, size_t size)
{
    if (syscall(SYS_getrandom, buffer, size, 0) == (long)size)
        return 0;
    int file = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return -1;
    ssize_t got = TEMP_FAILURE_RETRY(read(file, buffer, size));
    close(file);
    return got == (ssize_t)size ? 0 : -1;
}

uint32_t COMPAT(arc4random)(void)
{
    uint32_t value;
    if (__synobuild_getentropy(&value, sizeof value) != 0)
        abort();
    return value;
}
#endif

/* The destructors of thread_local objects. */
#ifdef ONLY_thread_exit
# if __GLIBC_PREREQ(2, 18)
int __cxa_thread_atexit_impl(void (*)(void *), void *, void *);

int COMPAT(__cxa_thread_atexit_impl)(void (*destroy)(void *), void *object, void *owner)
{
    return __cxa_thread_atexit_impl(destroy, object, owner);
}
# else
#  pragma weak dladdr
#  pragma weak dlopen

struct pending {
    void (*destroy)(void *);
    void *object;
    struct pending *earlier;
};

static pthread_key_t latest;

/* A destructor may add more. */
static void destroy_from(void *first)
{
    for (struct pending *each = first; each; each = pthread_getspecific(latest)) {
        pthread_setspecific(latest, each->earlier);
        each->destroy(each->object);
        free(each);
    }
}

static void destroy_at_exit(void) { destroy_from(pthread_getspecific(latest)); }

/* Its code must outlive the threads. If libdl is absent, nothing can be unloaded. */
static void keep_loaded(void *address)
{
    Dl_info found;
    if (dladdr && dlopen && address && dladdr(address, &found))
        dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
}

static void prepare(void)
{
    pthread_key_create(&latest, destroy_from);
    keep_loaded(&latest);
    atexit(destroy_at_exit);
}

int COMPAT(__cxa_thread_atexit_impl)(void (*destroy)(void *), void *object, void *owner)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare);
    struct pending *added = malloc(sizeof *added);
    if (!added)
        return -1;
    keep_loaded(owner);
    *added = (struct pending){destroy, object, pthread_getspecific(latest)};
    return pthread_setspecific(latest, added);
}
# endif
#endif

/* How the unwinder finds the tables of the file that holds an address. It reads only the last two fields. */
#ifdef ONLY_find_object
# if __GLIBC_PREREQ(2, 35)
int COMPAT(_dl_find_object)(void *address, struct dl_find_object *found) { return _dl_find_object(address, found); }
# else
struct found_object {
    unsigned long long flags;
    void *start, *end, *link_map, *eh_frame, *data_base;
};

struct search {
    uintptr_t address;
    struct found_object *found;
};

static int visit(struct dl_phdr_info *file, size_t size, void *data)
{
    struct search *search = data;
    void *eh_frame = NULL;
    const ElfW(Dyn) *dynamic = NULL;
    int holds = 0;
    for (const ElfW(Phdr) *segment = file->dlpi_phdr; segment < file->dlpi_phdr + file->dlpi_phnum; segment++) {
        uintptr_t start = file->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && search->address - start < segment->p_memsz)
            holds = 1;
        else if (segment->p_type == PT_GNU_EH_FRAME)
            eh_frame = (void *)start;
        else if (segment->p_type == PT_DYNAMIC)
            dynamic = (void *)start;
    }
    if (!holds)
        return 0;
    *search->found = (struct found_object){.eh_frame = eh_frame};
    /* Only i386 uses it, and there the loader has made it an address. */
    for (; dynamic && dynamic->d_tag != DT_NULL; dynamic++)
        if (dynamic->d_tag == DT_PLTGOT)
            search->found->data_base = (void *)dynamic->d_un.d_ptr;
    return 1;
}

int COMPAT(_dl_find_object)(void *address, struct found_object *found)
{
    struct search search = {(uintptr_t)address, found};
    return dl_iterate_phdr(visit, &search) ? 0 : -1;
}
# endif
#endif
