"""How Debian's headers differ from older ones, beyond the functions that they declare."""

# Each holds for a glibc before the version, or without the function, that it names first.
EDITS = [
    ('2.35', 'math.h', r'<bits/math-vector.h>', '<bits/libm-simd-decl-stubs.h>'),
    # sysconf would answer -1 for the stack sizes, and there are no functions for a 64-bit time.
    ('2.34', 'features.h', r'^# define __USE_DYNAMIC_STACK_SIZE.*', ''),
    ('2.34', 'features-time64.h', r'^#if defined _TIME_BITS', '#if 0'),
    ('2.33', 'malloc.h', r'(mallinfo \(void\) __THROW) __MALLOC_DEPRECATED', r'\1'),
    ('2.32', 'sys/cdefs.h', r'(define __attribute_deprecated_msg__\(msg\)) \\\n.*', r'\1'),
    ('2.32', 'gnu/stubs-*.h', r'\Z', '#define __stub_lchmod\n#define __stub_sstk\n'),
    ('2.31', 'features.h', r'^#if \(defined __USE_GNU\s*\\\n(.*\\\n)*.*', '#ifdef __USE_GNU'),
    ('2.30', 'gnu/stubs-*.h', r'\Z', ''.join(f'#define __stub_{name}\n' for name in 'bdflush fattach fdetach getmsg putmsg'.split())),
    ('2.28', 'stdc-predef.h', r'^(?=#define __STDC_ISO_10646__)', '#define __STDC_NO_THREADS__ 1\n'),
    ('statx', 'sys/stat.h', r'^# include <bits/statx.h>', ''),
    ('strtof32', 'bits/floatn*.h', r'(define __HAVE_FLOAT(32|64)X?(_LONG_DOUBLE)?) .*', r'\1 0'),
    ('strtof128', 'bits/floatn.h', r'(define __HAVE_(DISTINCT_)?FLOAT128) .*', r'\1 0'),
    ('2.26', 'sys/ucontext.h', r'\bstruct ucontext_t\b', 'struct ucontext'),
    ('2.26', 'bits/types/stack_t.h', r'^typedef struct$', 'typedef struct sigaltstack'),
    # Old code has its own iszero, canonicalize and CHAR_WIDTH.
    ('2.25', 'bits/libc-header-start.h', r'(define __GLIBC_USE_IEC_60559_(BFP_EXT|BFP_EXT_C2X|TYPES_EXT|EXT)) 1', r'\1 0'),
    ('explicit_bzero', 'bits/string_fortified.h', r'^__fortify_function void\n__NTH \(explicit_bzero[^}]*}', ''),
    ('2.24', 'dirent.h', r' __attribute_deprecated__', ''),
    ('fts64_open', 'fts.h', r'^(?=#include <sys/types.h>)',
     '#if defined __USE_FILE_OFFSET64 && __WORDSIZE == 32\n# error "This glibc has no <fts.h> for -D_FILE_OFFSET_BITS=64"\n#endif\n'),
    ('fts64_open', 'fts.h', r'^#ifndef __USE_FILE_OFFSET64(?=\nFTSENT)', '#if 1'),
    ('2.20', 'features.h', r'^# warning "_BSD_SOURCE.*', ''),
    ('2.16', 'features.h', r'(define __GLIBC_USE_DEPRECATED_GETS) 0', r'\1 1'),
    ('2.16', 'bits/types/siginfo_t.h', r'^typedef struct$', 'typedef struct siginfo'),
    ('__poll_chk', 'sys/poll.h', r'^# include <bits/poll2.h>', ''),
    ('__fdelt_chk', 'sys/select.h', r'^# include <bits/select2.h>', ''),
    ('__longjmp_chk', 'setjmp.h', r'^# include <bits/setjmp2.h>', ''),
    ('__asprintf_chk', 'features.h', r'(define __USE_FORTIFY_LEVEL) \d', r'\1 0'),
    ('__isoc99_sscanf', 'features.h', r'(define __GLIBC_USE_DEPRECATED_SCANF) 0', r'\1 1'),
    ('__xpg_strerror_r', 'string.h', r'^# if defined __USE_XOPEN2K && !defined __USE_GNU', '# if 0'),
    # PowerPC's long double was a double, under the plain names.
    ('__nldbl_printf', 'bits/long-double.h', r'^# define __LONG_DOUBLE_MATH_OPTIONAL.*', ''),
]

# A header came with its function.
LATER_HEADERS = [
    ('inotify_init', 'sys/inotify.h'),
    ('eventfd', 'sys/eventfd.h'),
    ('signalfd', 'sys/signalfd.h'),
    ('timerfd_create', 'sys/timerfd.h'),
    ('getsgnam', 'gshadow.h'),
    ('fanotify_init', 'sys/fanotify.h'),
    ('getauxval', 'sys/auxv.h'),
    ('mbrtoc16', 'uchar.h'),
    ('getrandom', 'sys/random.h'),
    ('getrandom', 'proc_service.h'),
    ('thrd_create', 'threads.h'),
    ('__libc_single_threaded', 'sys/single_threaded.h'),
    ('__x86_get_cpuid_feature_leaf', 'sys/platform/x86.h'),
    ('__rseq_size', 'sys/rseq.h'),
    ('pidfd_open', 'sys/pidfd.h'),
]

# Programs take these macros as a sign of the function.
LATER_MACROS = [
    ('openat', 'AT_FDCWD'),
    ('__sched_cpucount', 'CPU_COUNT|CPU_COUNT_S'),
    ('__sched_cpualloc', 'CPU_ALLOC|CPU_ALLOC_SIZE|CPU_FREE'),
    ('utimensat', 'UTIME_NOW|UTIME_OMIT'),
    ('epoll_create1', 'EPOLL_CLOEXEC'),
    ('inotify_init1', 'IN_CLOEXEC|IN_NONBLOCK'),
    ('accept4', 'SOCK_CLOEXEC|SOCK_NONBLOCK'),
    ('recvmmsg', 'MSG_WAITFORONE'),
    ('name_to_handle_at', 'MAX_HANDLE_SZ'),
    ('timespec_get', 'TIME_UTC'),
    ('preadv2', r'RWF_\w+|POSIX_SPAWN_SETSID'),
    ('memfd_create', r'MFD_\w+|MLOCK_ONFAULT|PKEY_DISABLE_\w+'),
    ('renameat2', r'RENAME_\w+'),
    ('pthread_attr_setsigmask_np', 'PTHREAD_ATTR_NO_SIGMASK_NP'),
    ('close_range', r'CLOSE_RANGE_\w+|_SC_(MIN)?SIGSTKSZ'),
    ('_dl_find_object', r'DLFO_\w+'),
]

# What libstdc++'s headers would call.
CXX_FEATURES = [
    ('quick_exit', 'HAVE_QUICK_EXIT'),
    ('quick_exit', 'HAVE_AT_QUICK_EXIT'),
    ('aligned_alloc', 'HAVE_ALIGNED_ALLOC'),
    ('timespec_get', 'HAVE_TIMESPEC_GET'),
    ('mbrtoc16', 'HAVE_UCHAR_H'),
    ('mbrtoc16', 'USE_C11_UCHAR_CXX11'),
    ('mbrtoc8', 'USE_UCHAR_C8RTOMB_MBRTOC8_CXX20'),
    ('mbrtoc8', 'USE_UCHAR_C8RTOMB_MBRTOC8_FCHAR8_T'),
    ('pthread_cond_clockwait', 'USE_PTHREAD_COND_CLOCKWAIT'),
    ('pthread_mutex_clocklock', 'USE_PTHREAD_MUTEX_CLOCKLOCK'),
    ('pthread_rwlock_clockrdlock', 'USE_PTHREAD_RWLOCK_CLOCKLOCK'),
]
