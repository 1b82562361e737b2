#ifdef __USE_GNU
# include <sys/types.h>
#endif
