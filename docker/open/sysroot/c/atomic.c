/* libatomic for 32-bit ARM and the e500: the CPU's own operation for a size that has one, and otherwise a lock. */
#include <sched.h>
#include <stdint.h>
#include <string.h>

#if defined __arm__ && __ARM_ARCH >= 7
# define WIDEST 8
#else
# define WIDEST 4
#endif
#define ORDER __ATOMIC_SEQ_CST

/* The names are built in, so they can only be given as assembler labels. */
#define DEFINE(type, name, ...) \
    type atomic_##name(__VA_ARGS__) __asm__("__atomic_" #name); \
    type atomic_##name(__VA_ARGS__)

/* Visible, so that a program and its libraries share it. */
int __synobuild_atomic_lock;

static void lock(void)
{
    while (__sync_lock_test_and_set(&__synobuild_atomic_lock, 1))
        sched_yield();
}

static void unlock(void) { __sync_lock_release(&__synobuild_atomic_lock); }

DEFINE(_Bool, is_lock_free, size_t size, const volatile void *place)
{
    return size <= WIDEST && (size & (size - 1)) == 0 && ((uintptr_t)place & (size - 1)) == 0;
}

#define SWAP_AS(bits) \
    case bits / 8: { \
        uint##bits##_t old, new, seen; \
        memcpy(&old, expected, size); \
        memcpy(&new, desired, size); \
        seen = __sync_val_compare_and_swap((uint##bits##_t *)place, old, new); \
        memcpy(expected, &seen, size); \
        return seen == old; \
    }

DEFINE(_Bool, compare_exchange, size_t size, void *place, void *expected, void *desired, int success, int failure)
{
    switch (atomic_is_lock_free(size, place) ? size : 0) {
        SWAP_AS(8)
        SWAP_AS(16)
        SWAP_AS(32)
#if WIDEST == 8
        SWAP_AS(64)
#endif
    }
    lock();
    _Bool same = memcmp(place, expected, size) == 0;
    if (same)
        memcpy(place, desired, size);
    else
        memcpy(expected, place, size);
    unlock();
    return same;
}

#define LOAD_AS(bits) \
    case bits / 8: { \
        uint##bits##_t seen = __atomic_load_n((uint##bits##_t *)place, ORDER); \
        memcpy(result, &seen, size); \
        return; \
    }

DEFINE(void, load, size_t size, void *place, void *result, int order)
{
    switch (atomic_is_lock_free(size, place) ? size : 0) {
        LOAD_AS(8)
        LOAD_AS(16)
        LOAD_AS(32)
#if WIDEST == 8
        LOAD_AS(64)
#endif
    }
    lock();
    memcpy(result, place, size);
    unlock();
}

DEFINE(void, exchange, size_t size, void *place, void *value, void *result, int order)
{
    char old[size];
    atomic_load(size, place, old, ORDER);
    while (!atomic_compare_exchange(size, place, old, value, ORDER, ORDER))
        continue;
    memcpy(result, old, size);
}

DEFINE(void, store, size_t size, void *place, void *value, int order)
{
    char old[size];
    atomic_exchange(size, place, value, old, ORDER);
}

#define UPDATE(type, name, result, returned) \
    DEFINE(type, name, type *place, type value, int order) \
    { \
        type old, new; \
        atomic_load(sizeof old, place, &old, ORDER); \
        do \
            new = result; \
        while (!atomic_compare_exchange(sizeof old, place, &old, &new, ORDER, ORDER)); \
        return returned; \
    }

#define BOTH(type, size, operation, result) \
    UPDATE(type, fetch_##operation##_##size, result, old) UPDATE(type, operation##_fetch_##size, result, new)

#define SIZED(type, size) \
    BOTH(type, size, add, old + value) \
    BOTH(type, size, sub, old - value) \
    BOTH(type, size, and, old & value) \
    BOTH(type, size, or, old | value) \
    BOTH(type, size, xor, old ^ value) \
    BOTH(type, size, nand, ~(old & value)) \
    UPDATE(type, exchange_##size, value, old) \
    DEFINE(void, store_##size, type *place, type value, int order) { atomic_store(size, place, &value, ORDER); } \
    DEFINE(type, load_##size, type *place, int order) \
    { \
        type seen; \
        atomic_load(size, place, &seen, ORDER); \
        return seen; \
    } \
    DEFINE(_Bool, compare_exchange_##size, type *place, type *expected, type desired, int success, int failure) \
    { \
        return atomic_compare_exchange(size, place, expected, &desired, ORDER, ORDER); \
    }

SIZED(uint8_t, 1)
SIZED(uint16_t, 2)
SIZED(uint32_t, 4)
SIZED(uint64_t, 8)

/* GCC calls it after a compound assignment to an atomic float. Raising the flags would need libm. */
DEFINE(void, feraiseexcept, int exceptions) {}
