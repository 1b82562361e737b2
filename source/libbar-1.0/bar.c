#include "bar.h"

const char *bar_arm_variant(void)
{
#if defined(__aarch64__)
    return "ARMv8";
#elif defined(__ARM_ARCH_7A__) && defined(__ARM_PCS_VFP)
    return "ARMv7, hard float";
#elif defined(__ARM_ARCH_7A__)
    return "ARMv7, soft float";
#elif defined(__arm__)
    return "ARMv5";
#else
    return "not ARM";
#endif
}
