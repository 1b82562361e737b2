#include <bits/types/locale_t.h>
