/* Elementary functions in fixed point.
 *
 * The library relies on two things that C11 leaves to the compiler and that GCC and Clang both
 * define: >> on a negative number rounds down, and a narrowing conversion keeps the low bits.
 */
#ifndef EEG_FIXED_H
#define EEG_FIXED_H

#include "eegcore.h"

#define LOG_ONE ((int32_t)1 << EEG_LOG_BITS)
#define QUARTER_TURN ((uint32_t)1 << 30)
#define PI_Q30 INT64_C(3373259426)
#define CACHE_LINE ((size_t)64)

/* log2(value) in Q24, by a polynomial in the mantissa that is within 4e-7. */
static inline int32_t log2_q24(uint64_t value)
{
    int leading = __builtin_clzll(value | 1);
    int64_t x = (int64_t)(value << leading << 1 >> 34);
    int64_t y = 16242951;
    y = (y * x >> 30) - 83920049;
    y = (y * x >> 30) + 206569770;
    y = (y * x >> 30) - 348552898;
    y = (y * x >> 30) + 508001190;
    y = (y * x >> 30) - 773647587;
    y = (y * x >> 30) + 1549048722;
    return (63 - leading) * LOG_ONE + (int32_t)(y * x >> 36);
}

/* 2^(power / 2^24) as an integer, within 2e-7 before rounding down. `power` is below 63 in Q24. */
static inline int64_t exp2_q24(int32_t power)
{
    if (power < 0)
        return 0;
    int whole = power >> EEG_LOG_BITS;
    int64_t x = power & (LOG_ONE - 1);
    int64_t y = 2024452;
    y = (y * x >> 24) + 9634545;
    y = (y * x >> 24) + 59954115;
    y = (y * x >> 24) + 257861717;
    y = (y * x >> 24) + 744266868;
    y = (y * x >> 24) + (1 << 30);
    return whole >= 30 ? y << (whole - 30) : y >> (30 - whole);
}

/* sin(2 pi turn / 2^32) in Q31, within 2e-9. */
static inline int32_t sin_q31(uint32_t turn)
{
    const uint64_t one = (uint64_t)1 << 31;
    uint64_t angle = turn & (2 * QUARTER_TURN - 1);
    if (angle > QUARTER_TURN)
        angle = 2 * QUARTER_TURN - angle;
    uint64_t x = angle * PI_Q30 >> 30, square = x * x >> 31, series = one;
    for (uint32_t n = 15; n > 1; n -= 2)
        series = one - (square * series >> 31) / (n * (n - 1));
    uint64_t sine = x * series >> 31;
    int32_t size = sine < one ? (int32_t)sine : INT32_MAX;
    return turn >> 31 ? -size : size;
}

static inline int32_t cos_q31(uint32_t turn) { return sin_q31(turn + QUARTER_TURN); }

/* The fractional part of `cycles / period` as an angle. `period` is below 2^32. */
static inline uint32_t to_turn(uint64_t cycles, uint64_t period)
{
    return (uint32_t)((cycles % period << 32) / period);
}

/* The first cache line that starts at or after `memory`. */
static inline void *align_up(void *memory)
{
    return (char *)memory + (-(uintptr_t)memory & (CACHE_LINE - 1));
}

#endif
