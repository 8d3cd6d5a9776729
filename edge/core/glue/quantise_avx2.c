#include "quantise.h"

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX2_INLINE static inline __attribute__((target("avx2"), always_inline))

enum { EVEN_WORDS = 0x88, ODD_WORDS = 0xDD, HIGH_WORDS = 0xAA };

/* Writes the low words of four rows of four sums as four frames, without the bias. */
AVX2_INLINE void store_frames(const __m256 sum[4], int32_t *frames, size_t stride)
{
    const __m256 bias = _mm256_set1_ps(-0.0f);
    __m256 top = _mm256_xor_ps(_mm256_shuffle_ps(sum[0], sum[1], EVEN_WORDS), bias);
    __m256 bottom = _mm256_xor_ps(_mm256_shuffle_ps(sum[2], sum[3], EVEN_WORDS), bias);
    _mm256_storeu2_m128((float *)(frames + 2 * stride), (float *)frames,
                        _mm256_shuffle_ps(top, bottom, EVEN_WORDS));
    _mm256_storeu2_m128((float *)(frames + 3 * stride), (float *)(frames + stride),
                        _mm256_shuffle_ps(top, bottom, ODD_WORDS));
}

AVX2_INLINE int any_high_word(__m256i x)
{
    __m256i zero = _mm256_cmpeq_epi32(x, _mm256_setzero_si256());
    return (_mm256_movemask_ps(_mm256_castsi256_ps(zero)) & HIGH_WORDS) != HIGH_WORDS;
}

AVX2_INLINE int quantise_four(const transposition *t, size_t first, int windows)
{
    const double constant = rounding_constant(windows ? EEG_SAMPLE_BITS : EEG_RAW_BITS);
    const __m256 in_range = _mm256_castpd_ps(_mm256_set1_pd(constant));
    const size_t length = t->length, stride = t->frame_stride;
    int32_t *frames = t->frames + first;
    const double *row[4];
    __m256d base[4];
#pragma GCC unroll 4
    for (size_t r = 0; r < 4; r++) {
        row[r] = t->rows + (first + r < t->row_count ? first + r : first) * t->row_stride;
        base[r] = _mm256_set1_pd(windows ? constant - row[r][0] : constant);
    }

    /* Read as integers, the negative doubles nearest to zero have the lowest high words. */
    __m256i smallest_fall = _mm256_setzero_si256();
    __m256 strays = _mm256_setzero_ps(), sum[4];
    for (size_t i = 0; i < length; i += 4, frames += 4 * stride) {
#pragma GCC unroll 4
        for (size_t r = 0; r < 4; r++) {
            __m256d x = _mm256_loadu_pd(row[r] + i);
            sum[r] = _mm256_castpd_ps(_mm256_add_pd(x, base[r]));
            strays = _mm256_or_ps(strays, _mm256_xor_ps(sum[r], in_range));
            if (windows) {
                __m256d before = i ? _mm256_loadu_pd(row[r] + i - 1)
                                   : _mm256_permute4x64_pd(x, _MM_SHUFFLE(2, 1, 0, 0));
                __m256i step = _mm256_castpd_si256(_mm256_sub_pd(x, before));
                smallest_fall = _mm256_min_epi32(smallest_fall, step);
            }
        }
        store_frames(sum, frames, stride);
    }
    const __m256i safe = _mm256_castpd_si256(_mm256_set1_pd(-1.001 / (1 << EEG_SAMPLE_BITS)));
    return !any_high_word(_mm256_castps_si256(strays)) &&
           !any_high_word(_mm256_cmpgt_epi32(safe, smallest_fall));
}

AVX2 int quantise_four_windows_avx2(const transposition *t, size_t first)
{
    return quantise_four(t, first, 1);
}

AVX2 int quantise_four_streams_avx2(const transposition *t, size_t first)
{
    return quantise_four(t, first, 0);
}
#else
int quantise_four_windows_avx2(const transposition *t, size_t first)
{
    (void)t, (void)first;
    return 0;
}

int quantise_four_streams_avx2(const transposition *t, size_t first)
{
    return quantise_four_windows_avx2(t, first);
}
#endif
