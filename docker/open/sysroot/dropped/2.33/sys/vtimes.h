#ifndef _SYS_VTIMES_H
#define _SYS_VTIMES_H 1
#include <features.h>

#define VTIMES_UNITS_PER_SECOND 60

struct vtimes {
    int vm_utime, vm_stime;
    unsigned int vm_idsrss, vm_ixrss;
    int vm_maxrss, vm_majflt, vm_minflt, vm_nswap, vm_inblk, vm_oublk;
};

__BEGIN_DECLS
extern int vtimes (struct vtimes *, struct vtimes *) __THROW;
__END_DECLS
#endif
