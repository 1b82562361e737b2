#ifndef BAR_H
#define BAR_H

/* Names the ARM architecture and float ABI that the library was built for. */
const char *bar_arm_variant(void);

#endif
