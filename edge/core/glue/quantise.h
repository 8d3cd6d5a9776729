/* Rounds microvolts to fixed point while turning rows into frames.
 *
 * Adding a constant near 2^(52 - bits) rounds a double to `bits` fraction bits and leaves the
 * integer in its low word, biased here by 2^31. The high word changes only if the value is out of
 * range.
 */
#ifndef QUANTISE_H
#define QUANTISE_H

#include "glue.h"

typedef struct {
    const double *rows;
    size_t row_stride, row_count, length;
    int32_t *frames;
    size_t frame_stride;
} transposition;

static inline double rounding_constant(int bits) { return (0x1.8p52 + 0x1p31) / (1 << bits); }

/* Whole windows in Q16, each from its first sample. A falling sample always comes out lower than
 * the one before, however small the fall, so extrema counts are those of the floats. */
int quantise_windows(const transposition *t, int avx2);
/* A stream in Q10. `last` holds each row's latest finite sample. */
int quantise_stream(const transposition *t, int avx2, int32_t *last);

/* The same for rows `first` to `first + 3`, if nothing in them needs care. Otherwise they return 0
 * and what they wrote means nothing. */
int quantise_four_windows_avx2(const transposition *t, size_t first);
int quantise_four_streams_avx2(const transposition *t, size_t first);

#endif
