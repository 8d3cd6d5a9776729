/* Eight lanes of AVX2. scalar.c and doubles.h say what each operation means. */
#include "../backend.h"

#ifdef __x86_64__
#include <immintrin.h>
#ifdef EEG_SIGNAL
#include <string.h> /* before the pragma, which must not reach its inline functions */
#endif

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

enum { LANES = 8, ODD_LANES = 0xAA };
typedef __m256i vec;

/* The widening multiply reads only even lanes, so the odd ones are moved there and kept apart. */
typedef struct {
    __m256i even, odd;
} wide;

INLINE vec odd_lanes(vec x) { return _mm256_shuffle_epi32(x, _MM_SHUFFLE(3, 3, 1, 1)); }

INLINE vec v_set(int32_t x) { return _mm256_set1_epi32(x); }
INLINE vec v_load(const int32_t *from) { return _mm256_loadu_si256((const vec *)from); }
INLINE void v_store(int32_t *to, vec x) { _mm256_storeu_si256((vec *)to, x); }

INLINE vec v_add(vec a, vec b) { return _mm256_add_epi32(a, b); }
INLINE vec v_sub(vec a, vec b) { return _mm256_sub_epi32(a, b); }
INLINE vec v_mul(vec a, vec b) { return _mm256_mullo_epi32(a, b); }
INLINE vec v_min(vec a, vec b) { return _mm256_min_epi32(a, b); }
INLINE vec v_max(vec a, vec b) { return _mm256_max_epi32(a, b); }
INLINE vec v_abs(vec x) { return _mm256_abs_epi32(x); }
INLINE vec v_gap(vec a, vec b) { return v_abs(v_sub(a, b)); }
INLINE vec v_add_gap(vec sum, vec a, vec b) { return v_add(sum, v_gap(a, b)); }

INLINE vec v_less(vec a, vec b) { return _mm256_cmpgt_epi32(b, a); }
INLINE unsigned v_bits(vec mask) { return (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(mask)); }
INLINE vec v_and(vec a, vec b) { return _mm256_and_si256(a, b); }
INLINE vec v_or(vec a, vec b) { return _mm256_or_si256(a, b); }
INLINE vec v_xor(vec a, vec b) { return _mm256_xor_si256(a, b); }
/* With these operators, the compiler uses the faster shift where all lanes move alike. */
INLINE vec v_shift_left(vec x, vec bits) { return (vec)((__v8su)x << (__v8su)bits); }
INLINE vec v_shift_right(vec x, vec bits) { return (vec)((__v8si)x >> (__v8si)bits); }

INLINE vec high_words(vec even, vec odd)
{
    return _mm256_blend_epi32(odd_lanes(even), odd, ODD_LANES);
}

/* Adding products in 32-bit lanes drops the carry from their low words, so each is rounded down. */
INLINE void v_rotate(vec *re, vec *im, int32_t cos, int32_t sin)
{
    vec c = v_set(cos), s = v_set(sin);
    vec x = v_add(*re, *re), y = v_add(*im, *im), x_odd = odd_lanes(x), y_odd = odd_lanes(y);
    *re = high_words(v_sub(_mm256_mul_epi32(x, c), _mm256_mul_epi32(y, s)),
                     v_sub(_mm256_mul_epi32(x_odd, c), _mm256_mul_epi32(y_odd, s)));
    *im = high_words(v_add(_mm256_mul_epi32(x, s), _mm256_mul_epi32(y, c)),
                     v_add(_mm256_mul_epi32(x_odd, s), _mm256_mul_epi32(y_odd, c)));
}

INLINE vec v_add_pairs(vec sum, const int16_t *pairs, int32_t weights)
{
    return v_add(sum, _mm256_madd_epi16(v_set(weights), _mm256_loadu_si256((const vec *)pairs)));
}

INLINE wide w_sum(wide sum, vec even, vec odd)
{
    return (wide){_mm256_add_epi64(sum.even, even), _mm256_add_epi64(sum.odd, odd)};
}

INLINE wide w_from(vec x)
{
    return (wide){_mm256_blend_epi32(x, v_set(0), ODD_LANES), _mm256_srli_epi64(x, 32)};
}

INLINE wide w_add(wide sum, vec x) { return w_sum(sum, w_from(x).even, w_from(x).odd); }

INLINE wide w_add_scaled(wide sum, vec x, int32_t factor)
{
    vec by = v_set(factor);
    return w_sum(sum, _mm256_mul_epi32(x, by), _mm256_mul_epi32(odd_lanes(x), by));
}

INLINE wide w_add_square(wide sum, vec x)
{
    return w_sum(sum, _mm256_mul_epi32(x, x), _mm256_mul_epi32(odd_lanes(x), odd_lanes(x)));
}

INLINE vec w_narrow(wide x, int bits)
{
    return _mm256_blend_epi32(_mm256_srli_epi64(x.even, bits), _mm256_slli_epi64(x.odd, 32 - bits),
                              ODD_LANES);
}

INLINE void w_store(uint64_t *to, wide x)
{
    vec low = _mm256_unpacklo_epi64(x.even, x.odd), high = _mm256_unpackhi_epi64(x.even, x.odd);
    _mm256_storeu2_m128i((__m128i *)to + 2, (__m128i *)to, low);
    _mm256_storeu2_m128i((__m128i *)to + 3, (__m128i *)to + 1, high);
}

/* Pairs of 16-bit values, side by side in each lane. kernels/resample.h says what they are for. */
#define PAIRED_PRODUCTS

INLINE vec p_pair(vec a, vec b) { return _mm256_blend_epi16(a, _mm256_slli_epi32(b, 16), 0xAA); }
INLINE vec p_add(vec a, vec b) { return _mm256_add_epi16(a, b); }

INLINE vec p_swap(vec pairs)
{
    const __m128i order = _mm_setr_epi8(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13);
    return _mm256_shuffle_epi8(pairs, _mm256_broadcastsi128_si256(order));
}

INLINE vec p_add_taps(vec sum, vec pairs, const int16_t tap[2])
{
    int32_t both;
    __builtin_memcpy(&both, tap, sizeof both);
    return v_add(sum, _mm256_madd_epi16(pairs, v_set(both)));
}

#ifdef EEG_SIGNAL
typedef __m256 fvec;

INLINE __m128i round_four(const uint8_t *bytes, double offset, double gain)
{
    const __m256d x = _mm256_cvtepi32_pd(_mm_cvtepi16_epi32(_mm_loadl_epi64((const void *)bytes)));
    return _mm256_cvtpd_epi32(
        _mm256_mul_pd(_mm256_add_pd(x, _mm256_set1_pd(offset)), _mm256_set1_pd(gain)));
}

INLINE vec v_round_counts(const uint8_t *bytes, double offset, double gain)
{
    return _mm256_inserti128_si256(_mm256_castsi128_si256(round_four(bytes, offset, gain)),
                                   round_four(bytes + 8, offset, gain), 1);
}

INLINE vec words_of(__m256d first, __m256d second, int high)
{
    const __m256 a = _mm256_castpd_ps(first), b = _mm256_castpd_ps(second);
    return _mm256_castps_si256(high ? _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1))
                                    : _mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0)));
}

INLINE vec v_sum_words(const double *x, double added, vec *high)
{
    const __m256d a = _mm256_add_pd(_mm256_loadu2_m128d(x + 4, x), _mm256_set1_pd(added));
    const __m256d b = _mm256_add_pd(_mm256_loadu2_m128d(x + 6, x + 2), _mm256_set1_pd(added));
    *high = words_of(a, b, 1);
    return words_of(a, b, 0);
}

INLINE vec v_step_words(const double *x)
{
    return words_of(_mm256_sub_pd(_mm256_loadu_pd(x + 1), _mm256_loadu_pd(x)),
                    _mm256_sub_pd(_mm256_loadu_pd(x + 5), _mm256_loadu_pd(x + 4)), 1);
}

INLINE fvec f_set(float x) { return _mm256_set1_ps(x); }
INLINE fvec f_load(const float *from) { return _mm256_loadu_ps(from); }
INLINE void f_store(float *to, fvec x) { _mm256_storeu_ps(to, x); }
INLINE fvec f_from(vec x) { return _mm256_cvtepi32_ps(x); }
INLINE vec f_truncate(fvec x) { return _mm256_cvttps_epi32(x); }
INLINE vec f_bits(fvec x) { return _mm256_castps_si256(x); }

INLINE fvec f_add(fvec a, fvec b) { return _mm256_add_ps(a, b); }
INLINE fvec f_sub(fvec a, fvec b) { return _mm256_sub_ps(a, b); }
INLINE fvec f_mul(fvec a, fvec b) { return _mm256_mul_ps(a, b); }
INLINE fvec f_min(fvec a, fvec b) { return _mm256_min_ps(a, b); }
INLINE fvec f_max(fvec a, fvec b) { return _mm256_max_ps(a, b); }
INLINE vec f_less(fvec a, fvec b) { return _mm256_castps_si256(_mm256_cmp_ps(a, b, _CMP_LT_OQ)); }

INLINE void v_transpose(vec x[LANES])
{
    vec y[LANES];
    UNROLL(2)
    for (size_t i = 0; i < LANES; i += 4) {
        vec a = _mm256_unpacklo_epi32(x[i], x[i + 1]),
            b = _mm256_unpacklo_epi32(x[i + 2], x[i + 3]);
        vec c = _mm256_unpackhi_epi32(x[i], x[i + 1]),
            d = _mm256_unpackhi_epi32(x[i + 2], x[i + 3]);
        y[i] = _mm256_unpacklo_epi64(a, b), y[i + 1] = _mm256_unpackhi_epi64(a, b);
        y[i + 2] = _mm256_unpacklo_epi64(c, d), y[i + 3] = _mm256_unpackhi_epi64(c, d);
    }
    UNROLL(4)
    for (size_t i = 0; i < 4; i++) {
        x[i] = _mm256_inserti128_si256(y[i], _mm256_castsi256_si128(y[i + 4]), 1);
        x[i + 4] = _mm256_inserti128_si256(y[i + 4], _mm256_extracti128_si256(y[i], 1), 0);
    }
}
#endif

#include "../kernels/all.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const eeg_backend *eeg_avx2(void) { return __builtin_cpu_supports("avx2") ? &backend : NULL; }
#else
const eeg_backend *eeg_avx2(void) { return NULL; }
#endif
