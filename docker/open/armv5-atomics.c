/*
 * The __sync_* functions that clang calls on ARMv5, which has no atomic instructions. They rest on the kernel's
 * user helpers (Documentation/arm/kernel_user_helpers). Its 64-bit helper needs Linux 3.1, so that size takes a lock.
 */
#include <sched.h>
#include <stdint.h>

#define exchange_word ((int (*)(uint32_t, uint32_t, volatile uint32_t *))0xffff0fc0)
#define barrier ((void (*)(void))0xffff0fa0)

static uint64_t swap_wide(volatile uint64_t *place, uint64_t expected, uint64_t desired)
{
    static volatile uint32_t lock;
    while (exchange_word(0, 1, &lock))
        sched_yield();
    uint64_t seen = *place;
    if (seen == expected)
        *place = desired;
    barrier();
    lock = 0;
    return seen;
}

/* Stores desired if the place holds expected, and returns what it held. Small values change within their word. */
static uint64_t swap(volatile void *place, int size, uint64_t expected, uint64_t desired)
{
    if (size == 8)
        return swap_wide(place, expected, desired);
    volatile uint32_t *word = (volatile uint32_t *)((uintptr_t)place & ~3u);
    int shift = ((uintptr_t)place & 3) * 8;
    uint32_t mask = (0xffffffffu >> (32 - size * 8)) << shift;
    for (;;) {
        uint32_t whole = *word, seen = (whole & mask) >> shift;
        if (seen != expected || !exchange_word(whole, (whole & ~mask) | ((uint32_t)desired << shift), word))
            return seen;
    }
}

/* The names are built in, so they can only be given as assembler labels. */
#define DEFINE(type, name, size, ...) \
    type name##_##size(__VA_ARGS__) __asm__("__sync_" #name "_" #size); \
    __attribute__((visibility("hidden"))) type name##_##size(__VA_ARGS__)

#define UPDATE(bits, size, name, result) \
    DEFINE(uint##bits##_t, name, size, volatile uint##bits##_t *place, uint##bits##_t value) \
    { \
        uint##bits##_t old; \
        do \
            old = *place; \
        while (swap(place, size, old, (uint##bits##_t)(result)) != old); \
        return old; \
    }

#define ALL(bits, size) \
    UPDATE(bits, size, fetch_and_add, old + value) \
    UPDATE(bits, size, fetch_and_sub, old - value) \
    UPDATE(bits, size, fetch_and_and, old & value) \
    UPDATE(bits, size, fetch_and_or, old | value) \
    UPDATE(bits, size, fetch_and_xor, old ^ value) \
    UPDATE(bits, size, fetch_and_nand, ~(old & value)) \
    UPDATE(bits, size, fetch_and_umax, old > value ? old : value) \
    UPDATE(bits, size, fetch_and_umin, old < value ? old : value) \
    UPDATE(bits, size, fetch_and_max, (int##bits##_t)old > (int##bits##_t)value ? old : value) \
    UPDATE(bits, size, fetch_and_min, (int##bits##_t)old < (int##bits##_t)value ? old : value) \
    UPDATE(bits, size, lock_test_and_set, value) \
    DEFINE(uint##bits##_t, val_compare_and_swap, size, volatile void *place, uint##bits##_t old, uint##bits##_t value) \
    { \
        return swap(place, size, old, value); \
    }

ALL(8, 1)
ALL(16, 2)
ALL(32, 4)
ALL(64, 8)

void synchronize(void) __asm__("__sync_synchronize");
__attribute__((visibility("hidden"))) void synchronize(void)
{
    barrier();
}
