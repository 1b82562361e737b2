#ifndef _SYS_USTAT_H
#define _SYS_USTAT_H 1
#include <sys/types.h>

struct ustat {
    __daddr_t f_tfree;
    __ino_t f_tinode;
    char f_fname[6], f_fpack[6];
};

__BEGIN_DECLS
extern int ustat (__dev_t, struct ustat *) __THROW;
__END_DECLS
#endif
