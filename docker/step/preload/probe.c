/* make.sh expects both of these on the list of lookups. */
#include <stddef.h>

__asm__(".include \"/dev/null\"");
