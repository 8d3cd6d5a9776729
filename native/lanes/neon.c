/* Four lanes of NEON, for 64-bit and 32-bit ARM. scalar.c says what each operation means. */

/* 32-bit Linux is built for processors without NEON, so this file alone asks GCC for it. */
#if defined(__arm__) && !defined(__ARM_NEON) && defined(__linux__) && defined(__ARM_PCS_VFP) &&    \
    !defined(__clang__)
#pragma GCC target("arch=armv7-a", "fpu=neon")
#endif

#include "../backend.h"

#ifdef __ARM_NEON
#include <arm_neon.h>

enum { LANES = 4 };
typedef int32x4_t vec;
typedef struct {
    int64x2_t low, high;
} wide;

INLINE vec v_set(int32_t x) { return vdupq_n_s32(x); }
INLINE vec v_load(const int32_t *from) { return vld1q_s32(from); }
INLINE void v_store(int32_t *to, vec x) { vst1q_s32(to, x); }

INLINE vec v_add(vec a, vec b) { return vaddq_s32(a, b); }
INLINE vec v_sub(vec a, vec b) { return vsubq_s32(a, b); }
INLINE vec v_mul(vec a, vec b) { return vmulq_s32(a, b); }
INLINE vec v_min(vec a, vec b) { return vminq_s32(a, b); }
INLINE vec v_max(vec a, vec b) { return vmaxq_s32(a, b); }
INLINE vec v_abs(vec x) { return vabsq_s32(x); }
INLINE vec v_gap(vec a, vec b) { return vabdq_s32(a, b); }
INLINE vec v_add_gap(vec sum, vec a, vec b) { return vabaq_s32(sum, a, b); }

INLINE vec v_less(vec a, vec b) { return vreinterpretq_s32_u32(vcltq_s32(a, b)); }
INLINE vec v_and(vec a, vec b) { return vandq_s32(a, b); }
INLINE vec v_or(vec a, vec b) { return vorrq_s32(a, b); }
INLINE vec v_xor(vec a, vec b) { return veorq_s32(a, b); }
INLINE vec v_shift_left(vec x, vec bits) { return vshlq_s32(x, bits); }
INLINE vec v_shift_right(vec x, vec bits) { return x >> bits; }

INLINE unsigned v_bits(vec mask)
{
    const vec bits = vandq_s32(mask, (vec){1, 2, 4, 8});
    const int32x2_t halves = vorr_s32(vget_low_s32(bits), vget_high_s32(bits));
    return (unsigned)vget_lane_s32(vpadd_s32(halves, halves), 0);
}

INLINE void v_rotate(vec *re, vec *im, int32_t cos, int32_t sin)
{
    vec x = *re, y = *im;
    *re = vsubq_s32(vqdmulhq_n_s32(x, cos), vqdmulhq_n_s32(y, sin));
    *im = vaddq_s32(vqdmulhq_n_s32(x, sin), vqdmulhq_n_s32(y, cos));
}

INLINE vec v_add_pairs(vec sum, const int16_t *pairs, int32_t weights)
{
    int16x4x2_t values = vld2_s16(pairs);
    int16x4_t by = vreinterpret_s16_s32(vdup_n_s32(weights));
    return vmlal_lane_s16(vmlal_lane_s16(sum, values.val[0], by, 0), values.val[1], by, 1);
}

INLINE wide w_from(vec x)
{
    return (wide){vmovl_s32(vget_low_s32(x)), vmovl_s32(vget_high_s32(x))};
}

INLINE wide w_add(wide sum, vec x)
{
    return (wide){vaddw_s32(sum.low, vget_low_s32(x)), vaddw_s32(sum.high, vget_high_s32(x))};
}

INLINE wide w_add_scaled(wide sum, vec x, int32_t factor)
{
    return (wide){vmlal_n_s32(sum.low, vget_low_s32(x), factor),
                  vmlal_n_s32(sum.high, vget_high_s32(x), factor)};
}

INLINE wide w_add_square(wide sum, vec x)
{
    return (wide){vmlal_s32(sum.low, vget_low_s32(x), vget_low_s32(x)),
                  vmlal_s32(sum.high, vget_high_s32(x), vget_high_s32(x))};
}

INLINE vec w_narrow(wide x, int bits)
{
    return vcombine_s32(vmovn_s64(x.low >> bits), vmovn_s64(x.high >> bits));
}

INLINE void w_store(uint64_t *to, wide x)
{
    vst1q_u64(to, vreinterpretq_u64_s64(x.low));
    vst1q_u64(to + 2, vreinterpretq_u64_s64(x.high));
}

/* Pairs of 16-bit values: the lanes' first ones, and then their second ones. */
#define PAIRED_PRODUCTS

INLINE vec p_pair(vec a, vec b)
{
    return vreinterpretq_s32_s16(vcombine_s16(vmovn_s32(a), vmovn_s32(b)));
}

INLINE vec p_add(vec a, vec b)
{
    return vreinterpretq_s32_s16(vaddq_s16(vreinterpretq_s16_s32(a), vreinterpretq_s16_s32(b)));
}

INLINE vec p_swap(vec pairs) { return vextq_s32(pairs, pairs, 2); }

INLINE vec p_add_taps(vec sum, vec pairs, const int16_t tap[2])
{
    uint32_t both;
    __builtin_memcpy(&both, tap, sizeof both);
    const int16x4_t by = vcreate_s16(both);
    const int16x8_t x = vreinterpretq_s16_s32(pairs);
    return vmlal_lane_s16(vmlal_lane_s16(sum, vget_low_s16(x), by, 0), vget_high_s16(x), by, 1);
}

#ifdef EEG_SIGNAL
/* 32-bit NEON takes a subnormal number for zero, so the kernels keep clear of them. */
typedef float32x4_t fvec;

#include "doubles.h"

INLINE fvec f_set(float x) { return vdupq_n_f32(x); }
INLINE fvec f_load(const float *from) { return vld1q_f32(from); }
INLINE void f_store(float *to, fvec x) { vst1q_f32(to, x); }
INLINE fvec f_from(vec x) { return vcvtq_f32_s32(x); }
INLINE vec f_truncate(fvec x) { return vcvtq_s32_f32(x); }
INLINE vec f_bits(fvec x) { return vreinterpretq_s32_f32(x); }

INLINE fvec f_add(fvec a, fvec b) { return vaddq_f32(a, b); }
INLINE fvec f_sub(fvec a, fvec b) { return vsubq_f32(a, b); }
INLINE fvec f_mul(fvec a, fvec b) { return vmulq_f32(a, b); }
INLINE fvec f_min(fvec a, fvec b) { return vminq_f32(a, b); }
INLINE fvec f_max(fvec a, fvec b) { return vmaxq_f32(a, b); }
INLINE vec f_less(fvec a, fvec b) { return vreinterpretq_s32_u32(vcltq_f32(a, b)); }

INLINE void v_transpose(vec x[LANES])
{
    const int32x4x2_t even = vzipq_s32(x[0], x[2]), odd = vzipq_s32(x[1], x[3]);
    const int32x4x2_t low = vzipq_s32(even.val[0], odd.val[0]);
    const int32x4x2_t high = vzipq_s32(even.val[1], odd.val[1]);
    x[0] = low.val[0], x[1] = low.val[1], x[2] = high.val[0], x[3] = high.val[1];
}
#endif

#include "../kernels/all.h"

const eeg_backend *eeg_neon(void) { return &backend; }
#else
const eeg_backend *eeg_neon(void) { return NULL; }
#endif
