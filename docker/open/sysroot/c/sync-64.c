/*
 * The 64-bit __sync functions of ARMv5. Those of libgcc need Linux 3.1, and end the program at its start on the
 * 2.6.32 of these NASes. These take the lock of atomic.c.
 */
#include <stdint.h>

uint64_t locked_load(const volatile void *, int) __asm__("__atomic_load_8");
_Bool locked_swap(volatile void *, void *, uint64_t, int, int) __asm__("__atomic_compare_exchange_8");

/* The names are built in, so they can only be given as assembler labels. */
#define DEFINE(type, name, ...) \
    type name(__VA_ARGS__) __asm__("__sync_" #name "_8"); \
    __attribute__((visibility("hidden"))) type name(__VA_ARGS__)

#define UPDATE(name, result, returned) \
    DEFINE(uint64_t, name, volatile uint64_t *place, uint64_t value) \
    { \
        uint64_t old = locked_load(place, __ATOMIC_SEQ_CST); \
        while (!locked_swap(place, &old, result, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)) \
            continue; \
        return returned; \
    }

#define BOTH(operation, result) UPDATE(fetch_and_##operation, result, old) UPDATE(operation##_and_fetch, result, result)

BOTH(add, old + value)
BOTH(sub, old - value)
BOTH(and, old & value)
BOTH(or, old | value)
BOTH(xor, old ^ value)
BOTH(nand, ~(old & value))
UPDATE(lock_test_and_set, value, old)

DEFINE(uint64_t, val_compare_and_swap, volatile uint64_t *place, uint64_t expected, uint64_t desired)
{
    locked_swap(place, &expected, desired, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
    return expected;
}

DEFINE(_Bool, bool_compare_and_swap, volatile uint64_t *place, uint64_t expected, uint64_t desired)
{
    return locked_swap(place, &expected, desired, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}
