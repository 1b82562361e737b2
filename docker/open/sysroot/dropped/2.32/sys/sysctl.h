#ifndef _SYS_SYSCTL_H
#define _SYS_SYSCTL_H 1
#include <features.h>
#include <stddef.h>
#include <linux/sysctl.h>

__BEGIN_DECLS
extern int sysctl (int *, int, void *, size_t *, void *, size_t) __THROW;
__END_DECLS
#endif
