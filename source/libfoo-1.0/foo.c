#include "foo.h"

#include <stdio.h>

int foo_format_span(char *buffer, size_t size, unsigned long seconds)
{
    unsigned long days = seconds / 86400;

    return snprintf(buffer, size, "%lu day%s, %02lu:%02lu:%02lu", days, days == 1 ? "" : "s", seconds / 3600 % 24,
                    seconds / 60 % 60, seconds % 60);
}
