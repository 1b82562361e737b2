#ifndef FOO_H
#define FOO_H

#include <stddef.h>

/* Writes a span of seconds as "3 days, 04:05:06". Returns what snprintf does. */
int foo_format_span(char *buffer, size_t size, unsigned long seconds);

#endif
