/* What the scalar code and the kernels of this folder know of each other. As in ../backend.h, a
 * kernel is written once, over the operations in ../lanes/. */
#ifndef EEG_SIGNAL_KERNELS_H
#define EEG_SIGNAL_KERNELS_H

#include "../backend.h"
#include "eegsignal.h"

#include <string.h>

enum { RATE = EEG_TRACE_RATE_HZ };

static inline size_t fewer(size_t a, size_t b) { return a < b ? a : b; }
static inline float larger(float a, float b) { return a > b ? a : b; }
static inline float smaller(float a, float b) { return a < b ? a : b; }
static inline int is_eeg(uint8_t state) { return state == EEG_CLEAN || state == EEG_BRIDGED; }

/* log2 of a positive number, exact at each power of two and straight between them. */
static inline float rough_log2(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (float)(bits - (127 << 23)) * (1.0f / (1 << 23));
}

/* Adding this rounds a double to `bits` fraction bits, and leaves the integer in its low word,
 * biased by 2^31. The high word changes only if the value does not fit. */
static inline double rounding_constant(int bits) { return (0x1.8p52 + 0x1p31) / (1 << bits); }

/* ---- The front end ---- */

enum { TILE = 256 /* samples of each channel that are converted at a time */ };

/* One second of some channels. The last three are means over every PROBE_STEP-th frame. */
enum { PROBE_STEP = 4, PROBES = RATE / PROBE_STEP };
typedef struct {
    float *low, *high;
    float *own,
        *slopes;   /* the square of a channel less the average, and of that one's differences */
    float *shared; /* its product with the average */
} second_sums;

/* ---- Pages ---- */

enum { NARROW, WIDE, WIDTHS, CELLS = RATE / EEG_CELL /* in a second */ };

/* The parts of eeg_page's `measures`. Each is there for both widths. */
typedef struct {
    float *common[WIDTHS];   /* the average's own pointedness, for each frame */
    float *envelope[WIDTHS]; /* [stride][cell], and zero where the channel is not EEG */
    float *usual[WIDTHS];    /* [second][stride]: the envelope's median over the seconds near it */
    float *work;
} page_parts;

page_parts eeg_page_parts(const eeg_page *page);

static inline size_t half_width(size_t width) { return width == NARROW ? EEG_NARROW : EEG_WIDE; }

/* Of one channel, at a frame that is EEG_WIDE or more from the page's ends. */
static inline float pointedness(const eeg_page *page, const page_parts *parts, size_t width,
                                size_t channel, size_t at)
{
    const size_t stride = EEG_STRIDE(page->channels), step = half_width(width) * stride;
    const float *x = page->traces + at * stride + channel;
    return (*x - (*(x - step) + x[step]) * 0.5f) - parts->common[width][at];
}

/* ---- Bipolar pairs ---- */

enum { PAIR_RATE = RATE / 2, PAIR_WINDOW = 4 * PAIR_RATE };
/* Over seconds: their count, the log of their power, the moments of their slopes, their squares. */
enum {
    SUM_SECONDS,
    SUM_LEVEL,
    SUM_LEVEL_SQUARED,
    SUM_SECOND,
    SUM_THIRD,
    SUM_FOURTH,
    SUM_ENERGY,
    PAIR_SUMS
};

typedef struct signal_kernels {
    /* These round a row to Q10, and return 0 if some sample is missing or does not fit. */
    int (*round_counts)(const uint8_t *bytes, size_t sample_bytes, size_t count,
                        const eeg_channel *scale, int32_t *out);
    int (*round_microvolts)(const double *x, size_t count, int32_t *out);
    /* Rounds up to one window for each lane to Q16 from its first sample. Returns a bit for each
     * that does not fit, or has a fall that may be too small to show. */
    unsigned (*round_windows)(const double *rows, size_t count, size_t length, int32_t *frames);
    /* Turns one row for each lane into frames, rounded down to FILTER_STEP. It may go on to a
     * multiple of the lanes. */
    void (*to_frames)(const int32_t *const *rows, size_t count, int32_t *frames, size_t stride);
    /* Turns a second of frames into floats, and gives each channel's range. */
    void (*to_traces)(const int32_t *frames, size_t stride, float *traces, float *low, float *high);
    /* The weighted sum across the channels of each frame of a second. */
    void (*mix)(const float *traces, size_t stride, const float *weights, float *out);
    void (*sum_probes)(const float *traces, size_t stride, const float *average,
                       const second_sums *sums);
    /* The mean square difference between a channel and each other, over the probes. */
    void (*distances)(const float *traces, size_t stride, size_t channel, float *out);
    /* Each channel's weighted sum over some frames. */
    void (*project)(const float *frames, size_t stride, const float *weights, size_t count,
                    float *out);
    float (*dot)(const float *a, const float *b, size_t count);

    void (*add_tones)(const eeg_features *plan, const int32_t *points, const float *scale,
                      size_t bins, float *sums, size_t stride);

    void (*envelopes)(const eeg_page *page, const page_parts *parts);
    /* A bit for each of a second's cells in which either envelope passes its limit. */
    uint32_t (*cells_above)(const float *narrow, const float *wide, float narrow_limit,
                            float wide_limit);
    /* A bit for each lane from channel `first` whose squared pointedness passes either of its
     * limits somewhere in the cell. */
    unsigned (*lanes_above)(const eeg_page *page, const page_parts *parts, size_t cell,
                            size_t first, const float limits[WIDTHS][EEG_LANES]);

    void (*sum_pair_second)(float *x, const float *present, float *sums);
    void (*pair_power)(const eeg_features *plan, const float *x, const float *taper,
                       const float *to_steps, const float *to_power, int32_t *points, float *power);
    void (*pair_bands)(float *power, float *out, size_t stride, float *total);

    /* These take a row with room for its padding, and give the place of their result. */
    const float *(*smooth)(float *work, size_t room, size_t length, size_t width, size_t wider);
    const float *(*moving_maximum)(float *work, size_t room, size_t length, size_t reach);
    size_t (*find_tops)(const float *x, const float *maxima, size_t length, float floor,
                        ptrdiff_t first, ptrdiff_t *out);
    void (*sort_columns)(const eeg_rows *rows, float *out);
} signal_kernels;

/* ---- Each channel's state ---- */

typedef struct {
    const signal_kernels *kernels;
    uint32_t channels, voters;
    uint32_t *voter;
    uint8_t *gaps;     /* bit n: a missing sample spoils the n-th second from now */
    uint8_t *isolated; /* bit n: the channel stood alone n seconds ago */
    second_sums sums;
    float *weights, *work;
} judge;

/* Decides the states of one second of traces, and writes the average of those that are EEG. */
void eeg_judge_second(judge *j, const float *traces, uint8_t *states, float *average);

/* The value of this rank, counted from 0. It reorders the values. */
float eeg_ranked(float *values, size_t count, size_t rank);

#endif
