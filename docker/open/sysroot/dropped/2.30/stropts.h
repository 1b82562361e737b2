/* Linux never had STREAMS, so these only fail. Programs include this header for ioctl. */
#ifndef _STROPTS_H
#define _STROPTS_H 1
#include <sys/ioctl.h>

struct strbuf {
    int maxlen, len;
    char *buf;
};

#define I_NREAD 0x5301
#define I_PUSH 0x5302
#define I_POP 0x5303
#define I_LOOK 0x5304
#define I_FLUSH 0x5305
#define I_SETSIG 0x5309
#define I_FIND 0x530b

__BEGIN_DECLS
extern int isastream (int) __THROW;
extern int getmsg (int, struct strbuf *, struct strbuf *, int *);
extern int getpmsg (int, struct strbuf *, struct strbuf *, int *, int *);
extern int putmsg (int, const struct strbuf *, const struct strbuf *, int);
extern int putpmsg (int, const struct strbuf *, const struct strbuf *, int, int);
extern int fattach (int, const char *) __THROW;
extern int fdetach (const char *) __THROW;
__END_DECLS
#endif
