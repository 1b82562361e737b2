#include <stdio.h>
#include <sys/types.h>
