/* What the scalar code and the kernels know of each other.
 *
 * A kernel works on as many channels as its back end has lanes, and every lane runs the same
 * arithmetic. The kernels are written once, in kernels/, over the operations that each file in
 * lanes/ defines; lanes/scalar.c is the definition of what each operation means.
 */
#ifndef EEG_BACKEND_H
#define EEG_BACKEND_H

#include "fixed.h"

#define INLINE static inline __attribute__((always_inline))
#define PRAGMA(text) _Pragma(#text)
#ifdef __OPTIMIZE_SIZE__
#define UNROLL(times)
#else
#define UNROLL(times) PRAGMA(GCC unroll times)
#endif

/* ---- Filter ---- */

enum { TAP_BITS = 15, BIQUAD_BITS = 29, MAX_BIQUADS = 3 };

/* y[n] = b0 x[n] + b1 x[n-1] + b0 x[n-2] + a1 y[n-1] + a2 y[n-2] */
typedef struct {
    int32_t b0, b1, a1, a2;
} biquad;

/* A biquad's memory. The carry is what rounding dropped from the last output. */
enum { X1, X2, Y1, Y2, CARRY, BIQUAD_STATE };

/* Where the resampler stands; the same for all channels. */
typedef struct {
    uint32_t held;     /* the input frames in the history */
    uint32_t next;     /* the first of them that the next output takes */
    uint32_t fraction; /* how far that output lies past an input frame, in 1/up of a frame */
} filter_clock;

struct eeg_filter {
    const eeg_backend *backend;
    uint32_t channels;
    uint32_t up, down;                  /* out_rate / in_rate in lowest terms */
    uint32_t whole_step, fraction_step; /* down / up, and its remainder */
    uint32_t taps, phases;
    uint32_t room; /* of the history. When it is full, the frames still needed move to its start */
    uint64_t phase_per_fraction_q32;
    /* [phases][taps]. A whole ratio has one phase, which is symmetric. It is kept folded: tap i of
     * the first half multiplies the sum of samples i and taps - 2 - i, and the others are zero. */
    int16_t *kernel;
    uint32_t biquads;
    biquad biquad[MAX_BIQUADS]; /* the high-pass, then the notches */
    int started;
    filter_clock clock;
    int32_t *state; /* [group of lanes][filter_state_length][lane] */
};

static inline size_t filter_state_length(uint32_t room)
{
    return (size_t)room + MAX_BIQUADS * BIQUAD_STATE;
}

/* The taps reach this far each way: Kaiser's estimate for 72 dB over twice EEG_ROLL_OFF_HZ. */
enum { HALF_KERNEL_MS = 140, MAX_HISTORY = 4 * (EEG_MAX_RATE_HZ * HALF_KERNEL_MS / 1000 + 1) };

/* Samples that are multiples of this, which is 1/16 uV, take half the products. */
enum { FILTER_STEP_BITS = 6, FILTER_STEP = 1 << FILTER_STEP_BITS };

/* As eeg_filter_size and eeg_filter_init, with no limit on the channels and no check of the memory.
 * Beyond EEG_MAX_CHANNELS, eeg_filter_run reports no saturation. The history has room for `block`
 * frames at a time, which is at most half of MAX_HISTORY. */
size_t eeg_any_filter_size(const eeg_filter_config *config, uint32_t block);
eeg_filter *eeg_any_filter_init(void *memory, const eeg_filter_config *config, uint32_t block,
                                const eeg_backend *backend);

/* ---- Features ---- */

enum { HIGUCHI_K = 5, HIGUCHI_CURVES = HIGUCHI_K * (HIGUCHI_K + 1) / 2, FINE_SHIFT = 8 };

typedef struct {
    int32_t cos, sin;
} twiddle;

struct eeg_features {
    const eeg_backend *backend;
    uint32_t window, log2_window, bands;
    uint32_t curve_weight[HIGUCHI_CURVES];
    twiddle *twiddles;  /* exp(-2 pi i k / window) in Q31, for k below 3/4 of the window */
    uint16_t *reversed; /* where the FFT leaves each of its window / 2 bins */
    uint16_t *edges;
};

/* Sums over one window, lane by lane. Each lane is centred and shifted left by `gain` to fill 32
 * bits. From that, "fine" samples keep 24 bits, and "coarse" ones keep 31 - log2(window), so that
 * no sum of them, the FFT included, leaves 31 bits. */
typedef struct {
    int32_t low[EEG_LANES], high[EEG_LANES], gain[EEG_LANES];
    int32_t maxima[EEG_LANES], minima[EEG_LANES];
    int32_t sum[EEG_LANES], slope_sum[EEG_LANES], bend_sum[EEG_LANES]; /* coarse, fine, fine */
    uint64_t squares[EEG_LANES], slope_squares[EEG_LANES], bend_squares[EEG_LANES];
    int32_t curve_length[HIGUCHI_CURVES][EEG_LANES]; /* coarse; by step, then by start */
} waveform_sums;

/* ---- PNN ---- */

/* Two int16 values in one word, the first in the low half. */
static inline int32_t as_pair(int32_t first, int32_t second)
{
    return (int32_t)((uint32_t)second << 16 | (uint16_t)first);
}

static inline size_t count_pairs(uint32_t inputs) { return (inputs + 1) / 2; }

/* An input p, as |p|^2 and the pairs of -2 p. */
typedef struct {
    int32_t norm, pairs[EEG_MAX_INPUTS / 2];
} pnn_query;

/* Turns a squared distance beyond the nearest into a number of halvings in Q15: cap it, shift it
 * left, multiply by the Q31 factor. */
typedef struct {
    int32_t cap, shift, factor;
} pnn_scale;

enum { ACTIVATION_BITS = 30, MAX_HALVINGS = 31, NORM_SPLIT = 14 };

/* ---- Parts of the public functions, which signal/ also calls ---- */

/* eeg_inspect, for channels whose faults `states` already gives. */
int eeg_reject_noisy(const eeg_quality_config *config, const int32_t *frames, uint8_t *states,
                     int32_t *out, const eeg_backend *backend);
/* eeg_features_run, for up to one channel in each lane. It leaves their FFT at `coarse`, and their
 * gains in `sums`. `coarse` is the aligned scratch. */
uint64_t eeg_features_of_lanes(const eeg_features *plan, const int32_t *frames, size_t stride,
                               uint32_t channels, int64_t *out, int32_t *coarse,
                               waveform_sums *sums);

struct eeg_backend {
    uint32_t lanes;
    const struct signal_kernels *signal; /* NULL unless built with EEG_SIGNAL defined */
    size_t (*filter)(const eeg_filter *filter, filter_clock *clock, int32_t *state,
                     const int32_t *raw, size_t count, int32_t *out, int32_t *clipped);
    void (*range)(const int32_t *frames, size_t stride, size_t count, int32_t *low, int32_t *high);
    void (*waveform)(const eeg_features *plan, const int32_t *frames, size_t stride,
                     int32_t *coarse, waveform_sums *sums);
    void (*spectrum)(const eeg_features *plan, int32_t *coarse, uint64_t (*bands)[EEG_LANES]);
    int32_t (*distances)(const eeg_pnn_class *pnn, const pnn_query *query, int32_t *distances);
    uint64_t (*activations)(const int32_t *distances, uint32_t count, int32_t nearest,
                            pnn_scale scale);
};

#endif
