/* One lane, in plain C. Signed arithmetic here lets UBSan check every kernel's claim that it cannot
 * overflow. */
#include "../backend.h"

enum { LANES = 1 };
typedef int32_t vec;
typedef int64_t wide;

INLINE vec v_set(int32_t x) { return x; }
INLINE vec v_load(const int32_t *from) { return *from; }
INLINE void v_store(int32_t *to, vec x) { *to = x; }

INLINE vec v_add(vec a, vec b) { return a + b; }
INLINE vec v_sub(vec a, vec b) { return a - b; }
INLINE vec v_mul(vec a, vec b) { return a * b; }
INLINE vec v_min(vec a, vec b) { return a < b ? a : b; }
INLINE vec v_max(vec a, vec b) { return a > b ? a : b; }
INLINE vec v_abs(vec x) { return x < 0 ? -x : x; }
INLINE vec v_gap(vec a, vec b) { return v_abs(a - b); }
INLINE vec v_add_gap(vec sum, vec a, vec b) { return sum + v_gap(a, b); }

INLINE vec v_less(vec a, vec b) { return -(a < b); }
INLINE vec v_and(vec a, vec b) { return a & b; }
INLINE vec v_or(vec a, vec b) { return a | b; }
INLINE vec v_xor(vec a, vec b) { return a ^ b; }
INLINE vec v_shift_left(vec x, vec bits) { return (vec)((uint32_t)x << bits); }
INLINE vec v_shift_right(vec x, vec bits) { return x >> bits; }

/* Doubling first puts a Q31 product in the high word. `x` is below 2^30. */
INLINE vec times_q31(vec x, int32_t factor) { return (vec)((wide)(2 * x) * factor >> 32); }

/* Multiplies re + i im by cos + i sin in Q31, rounding each of the four products down. */
INLINE void v_rotate(vec *re, vec *im, int32_t cos, int32_t sin)
{
    vec x = *re, y = *im;
    *re = times_q31(x, cos) - times_q31(y, sin);
    *im = times_q31(x, sin) + times_q31(y, cos);
}

/* Adds the dot product of each lane's pair of values and the pair in the halves of `weights`. */
INLINE vec v_add_pairs(vec sum, const int16_t *pairs, int32_t weights)
{
    return sum + pairs[0] * (int16_t)weights + pairs[1] * (weights >> 16);
}

/* w_from and w_add take values that are not negative, and w_store gives such. */
INLINE wide w_from(vec x) { return x; }
INLINE wide w_add(wide sum, vec x) { return sum + x; }
INLINE wide w_add_scaled(wide sum, vec x, int32_t factor) { return sum + (wide)x * factor; }
INLINE wide w_add_square(wide sum, vec x) { return sum + (wide)x * x; }
INLINE vec w_narrow(wide x, int bits) { return (vec)(x >> bits); }
INLINE void w_store(uint64_t *to, wide x) { *to = (uint64_t)x; }

#ifdef EEG_SIGNAL
/* Each operation on floats is one of IEEE 754's, rounded once, so every back end agrees. */
typedef float fvec;

#include "doubles.h"

INLINE fvec f_set(float x) { return x; }
INLINE fvec f_load(const float *from) { return *from; }
INLINE void f_store(float *to, fvec x) { *to = x; }
INLINE fvec f_from(vec x) { return (fvec)x; }
INLINE vec f_truncate(fvec x) { return (vec)x; }

INLINE vec f_bits(fvec x)
{
    vec bits;
    __builtin_memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE fvec f_add(fvec a, fvec b) { return a + b; }
INLINE fvec f_sub(fvec a, fvec b) { return a - b; }
INLINE fvec f_mul(fvec a, fvec b) { return a * b; }
INLINE fvec f_min(fvec a, fvec b) { return a < b ? a : b; }
INLINE fvec f_max(fvec a, fvec b) { return a > b ? a : b; }
INLINE vec f_less(fvec a, fvec b) { return -(a < b); }

/* One bit for each lane of a comparison's result. */
INLINE unsigned v_bits(vec mask) { return mask != 0; }
/* Swaps the vectors' places with their lanes. */
INLINE void v_transpose(vec x[LANES]) { (void)x; }
#endif

#include "../kernels/all.h"

const eeg_backend *eeg_scalar(void) { return &backend; }
