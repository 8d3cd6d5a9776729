#include "quantise.h"

#include <math.h>

static inline int32_t round_sample(double x, double origin, int bits, int *met)
{
    const double constant = rounding_constant(bits);
    double value = (x + (constant - origin) - constant) * (1 << bits);
    if (value >= INT32_MIN && value <= INT32_MAX)
        return (int32_t)value;
    *met |= isfinite(x) ? GLUE_SATURATED : GLUE_NOT_FINITE;
    return x > origin ? INT32_MAX : x < origin ? INT32_MIN : 0;
}

static int quantise_window(const transposition *t, size_t row)
{
    const double *x = t->rows + row * t->row_stride;
    int32_t *out = t->frames + row;
    int met = 0;
    int32_t last = out[0] = round_sample(x[0], x[0], EEG_SAMPLE_BITS, &met), first = last,
            moved = 0;
    for (size_t i = 1; i < t->length; i++) {
        int32_t value = round_sample(x[i], x[0], EEG_SAMPLE_BITS, &met);
        moved |= value ^ first;
        if ((value >= last) & (x[i] < x[i - 1]) & (last > INT32_MIN))
            value = last - 1;
        out[i * t->frame_stride] = last = value;
    }
    /* A window that never moves by a whole step is flat, whatever its last bits do. */
    for (size_t i = 0; !moved && i < t->length; i++)
        out[i * t->frame_stride] = first;
    return met;
}

static int quantise_row(const transposition *t, size_t row, int32_t last)
{
    const double *x = t->rows + row * t->row_stride;
    int met = 0;
    for (size_t i = 0; i < t->length; i++) {
        int32_t value = round_sample(x[i], 0, EEG_RAW_BITS, &met);
        if (!met || isfinite(x[i]))
            last = value;
        t->frames[i * t->frame_stride + row] = last;
    }
    return met;
}

int quantise_windows(const transposition *t, int avx2)
{
    int met = 0;
    for (size_t first = 0; first < t->row_count; first += 4)
        if (!avx2 || !quantise_four_windows_avx2(t, first))
            for (size_t row = first; row < first + 4 && row < t->row_count; row++)
                met |= quantise_window(t, row);
    return met;
}

int quantise_stream(const transposition *t, int avx2, int32_t *last)
{
    int met = 0;
    for (size_t first = 0; first < t->row_count; first += 4)
        if (!avx2 || t->length % 4 || !quantise_four_streams_avx2(t, first))
            for (size_t row = first; row < first + 4 && row < t->row_count; row++)
                met |= quantise_row(t, row, last[row]);
    for (size_t row = 0; row < t->row_count; row++)
        last[row] = t->frames[(t->length - 1) * t->frame_stride + row];
    return met;
}
