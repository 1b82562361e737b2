"""What the symbols of today's glibc do not tell about its past. The tests compare the result with real old glibcs."""
import re


def parse(version):
    return tuple(map(int, version.split('.')))


# The library that held these names, and the version from which new symbols of theirs are in libc.
MOVED = [
    ('librt.so.1', '2.17', r'clock_(getcpuclockid|getres|gettime|nanosleep|settime)'),
    ('librt.so.1', '2.34', r'(aio|mq|__mq|timer|lio)_\w+|shm_(open|unlink)'),
    ('libdl.so.2', '2.34', r'dl(addr1?|close|error|info|m?open|v?sym)'),
    ('libutil.so.1', '2.34', r'forkpty|openpty|login|login_tty|logout|logwtmp'),
    ('libanl.so.1', '2.34', r'gai_(cancel|error|suspend)|getaddrinfo_a'),
    ('libresolv.so.2', '2.34', r'(__)?dn_\w+|(__)?res_(\w+ok|n?(mkquery|query|querydomain|search|send))'
                               r'|ns_name_(compress|ntop|pack|pton|skip|uncompress|unpack)'),
    ('libm.so.6', '2.34', r'__isnanf128'),
    ('libpthread.so.0', '2.32', r'_*pthread_\w+|(sem|cnd|mtx|tss)_\w+|call_once|thrd_(create|detach|exit|join)'),
]

# libc always had these, as stand-ins that libpthread overrides.
IN_LIBC = re.compile(
    r'pthread_(attr_(destroy|init|[gs]et(detachstate|inheritsched|schedparam|schedpolicy|scope))'
    r'|cond_(broadcast|destroy|init|signal|timedwait|wait)|condattr_(destroy|init)|mutex_(destroy|init|lock|unlock)'
    r'|equal|exit|self|[gs]etschedparam|setcancel(state|type))'
)

# Names that new programs can no longer link with, by the first version that says so. The rest went with 2.34 or before.
WITHDRAWN = [
    ('2.0', r'__ctype(32)?_(b|tolower|toupper)|_obstack|_res|_?errno|_?h_errno|atexit|pthread_atfork|pthread_kill_other_threads_np'
            r'|__(u?div|u?mod|ash[lr]|lshr|u?cmp)di[23]|__fix\w+|__float\w+|__(de)?register_frame\w*|__frame_state_for|_Unwind_\w+'),
    ('2.17', r'__secure_getenv|_[gs]etht\w+|res_gethostby\w+|res_send_set[qr]hook'),
    ('2.21', r'sigvec'),
    ('2.23', r'bdflush|(create|query)_module|get_kernel_syms|uselib|advance|step|loc[12s]'),
    ('2.24', r'__malloc_initialize_hook'),
    ('2.25', r'malloc_[gs]et_state|__\w+_(small|c[123]|[123]c)'),
    ('2.26', r'cfree|__sig(addset|delset|ismember)'),
    ('2.27', r'_LIB_VERSION|matherr|pow10[fl]?|__nss_\w+'),
    ('2.28', r'ustat|llseek|nfsservctl|(encrypt|setkey)(_r)?|fcrypt'),
    ('2.30', r'[gp][eu]tp?msg|f(attach|detach)|isastream'),
    ('2.31', r'stime|__\w+_finite'),
    ('2.32', r'_*sysctl|_?sys_(errlist|nerr|siglist|sigabbrev)|sstk'),
    ('2.33', r'vtimes'),
]
WITHDRAWN_PATTERNS = [(parse(version), re.compile(names)) for version, names in WITHDRAWN]
MOVED_PATTERNS = [(library, parse(version), re.compile(names)) for library, version, names in MOVED]


def withdrawn_in(name):
    return next((version for version, names in WITHDRAWN_PATTERNS if names.fullmatch(name)), (2, 34))


def holder(symbol, target):
    if symbol.library == 'libc.so.6' and target < (2, 34) and not IN_LIBC.fullmatch(symbol.name):
        for library, since, names in MOVED_PATTERNS:
            if symbol.version < since and names.fullmatch(symbol.name):
                return library
    return symbol.library


def nonshared(target):
    """Names without a symbol, which c/nonshared.c provides."""
    names = 'stat lstat fstat stat64 lstat64 fstat64 mknod __stack_chk_fail'
    return set((names + (' fstatat fstatat64 mknodat' if target >= (2, 4) else '')).split())


def absent_nonshared(target):
    return ['at_quick_exit'] if target < (2, 10) else []
