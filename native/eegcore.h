/* eegcore: EEG filtering, features and classifiers in integers.
 *
 * No allocation, no globals, no floating point, no I/O. Ask a `_size` function how much memory an
 * object needs, then give that much to its `_init`; any alignment will do. Every back end gives the
 * same bits.
 *
 * Signals are arrays of frames. A frame holds one sample of each channel and is padded to
 * EEG_STRIDE(channels) values. The padding may be read and written, but affects no result.
 * "Qn" is a fixed-point number with n fraction bits.
 */
#ifndef EEGCORE_H
#define EEGCORE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define EEG_STRIDE(channels) (((channels) + EEG_LANES - 1) / EEG_LANES * EEG_LANES)

enum {
    EEG_LANES = 8,
    EEG_MAX_CHANNELS = 64,
    EEG_MIN_WINDOW = 256,
    EEG_MAX_WINDOW = 8192,

    EEG_RAW_BITS = 10,          /* an amplifier's sample is Q10 uV */
    EEG_RAW_LIMIT = 0x10000000, /* 262 mV */

    EEG_SAMPLE_BITS = 16,          /* a filtered sample is Q16 uV */
    EEG_SAMPLE_LIMIT = 0x20000000, /* 8.2 mV */

    EEG_FEATURE_BITS = 32, /* a feature is Q32 */
    EEG_LOG_BITS = 24      /* a base-2 logarithm is Q24 */
};

/* ---- Back ends ---- */

typedef struct eeg_backend eeg_backend;

const eeg_backend *eeg_scalar(void);
/* NULL unless the processor has AVX2. */
const eeg_backend *eeg_avx2(void);
/* NULL unless built for an ARM application processor. On 32-bit ARM only the operating system knows
 * whether NEON is there, so ask it first. */
const eeg_backend *eeg_neon(void);

/* ---- Band-pass, mains rejection and resampling ---- */

enum {
    EEG_MIN_RATE_HZ = 100,
    EEG_MAX_RATE_HZ = 2048,
    EEG_ROLL_OFF_HZ = 8 /* the low-pass is flat this far below its edge, and 70 dB down above */
};

typedef struct {
    uint32_t channels;
    uint32_t in_rate_millihz, out_rate_millihz;
    uint32_t high_pass_millihz; /* -3 dB; 0.1 Hz at least, and below the low-pass */
    uint32_t low_pass_millihz;  /* -6 dB; from EEG_ROLL_OFF_HZ to as far below half of each rate */
} eeg_filter_config;

typedef struct eeg_filter eeg_filter;

/* Bytes needed, or 0 if the configuration is out of range. */
size_t eeg_filter_size(const eeg_filter_config *config);
/* NULL if the configuration is out of range or the memory too small. */
eeg_filter *eeg_filter_init(void *memory, size_t size, const eeg_filter_config *config,
                            const eeg_backend *backend);
/* Output m lies at the time m / out_rate, and appears this many input frames later. */
size_t eeg_filter_delay(const eeg_filter *filter);
/* The most frames that `count` more input frames can produce. */
size_t eeg_filter_capacity(const eeg_filter *filter, size_t count);
/* Filters `count` raw frames into `out` and returns the number written. How the stream is cut into
 * calls makes no difference. A channel that goes past EEG_RAW_LIMIT on the way in or
 * EEG_SAMPLE_LIMIT on the way out is held there, and its bit is set in `*saturated`. A vector back
 * end takes up to 75 kB of stack here. */
size_t eeg_filter_run(eeg_filter *filter, const int32_t *raw, size_t count, int32_t *out,
                      uint64_t *saturated);

/* ---- Average reference and quality, for samples within EEG_SAMPLE_LIMIT ---- */

/* Subtracts from every channel the mean of those whose bit is set in `members`. `out` may be
 * `frames`. */
void eeg_average_reference(const int32_t *frames, size_t count, uint32_t channels, uint64_t members,
                           int32_t *out);

/* What a channel is like in a window. */
enum { EEG_CLEAN, EEG_NOISY, EEG_BRIDGED, EEG_FLAT, EEG_SATURATED, EEG_GAP };

typedef struct {
    uint32_t channels;
    uint32_t window;       /* frames, from EEG_MIN_WINDOW to EEG_MAX_WINDOW */
    int32_t artefact_span; /* a channel whose peak-to-peak is more than this is noisy */
    int average_reference; /* whether to judge, and write, the channels less their mean */
} eeg_quality_config;

/* Judges a window. `states` comes in as EEG_GAP for each channel with missing samples, and
 * otherwise EEG_CLEAN. Returns whether the window is worth keeping; if so, `out`, which must not be
 * `frames`, holds it referenced to the average of the clean channels. */
int eeg_inspect(const eeg_quality_config *config, const int32_t *frames, uint8_t *states,
                int32_t *out, const eeg_backend *backend);

/* ---- Features of a window ---- */

/* A channel's features are one relative intensity ratio (RIR) for each band, and then these. */
enum {
    EEG_PETROSIAN,
    EEG_HIGUCHI,
    EEG_ACTIVITY, /* uV^2 */
    EEG_MOBILITY,
    EEG_COMPLEXITY,
    EEG_MAXIMA,
    EEG_MINIMA,
    EEG_WAVEFORM_FEATURES
};

typedef struct {
    uint32_t window; /* frames: a power of two from EEG_MIN_WINDOW to EEG_MAX_WINDOW */
    uint32_t bands;
    /* bands + 1 FFT bins in rising order, none above window / 2. Band b runs from edges[b] to just
     * before edges[b + 1]. */
    const uint16_t *edges;
} eeg_features_config;

typedef struct eeg_features eeg_features;

/* Bytes needed, or 0 if the configuration is out of range. */
size_t eeg_features_size(const eeg_features_config *config);
/* NULL if the configuration is out of range or the memory too small. The result is never written
 * again, so threads that bring their own scratch may share it. */
eeg_features *eeg_features_init(void *memory, size_t size, const eeg_features_config *config,
                                const eeg_backend *backend);
size_t eeg_features_scratch_size(const eeg_features *plan);
/* Writes bands + EEG_WAVEFORM_FEATURES values for each channel in turn. Any int32 is a valid
 * sample. Returns a bit for each channel that is flat; its features are all 0. */
uint64_t eeg_features_run(const eeg_features *plan, const int32_t *frames, uint32_t channels,
                          int64_t *out, void *scratch);

/* The logarithm of `value` within 5e-7; that of 0 is given as 0. */
int32_t eeg_log2(uint64_t value);

/* ---- Classifiers ---- */

enum { EEG_INPUT_LIMIT = 1023, EEG_MAX_INPUTS = 256, EEG_MAX_SPREAD = 5792 };

/* The patterns of one class of a probabilistic neural network. Patterns and inputs have `inputs`
 * values. One beyond EEG_INPUT_LIMIT is held there, and the function that met it returns 1. */
typedef struct {
    const int16_t *packed; /* from eeg_pnn_pack */
    uint32_t patterns;     /* at least 1 */
    uint32_t inputs;       /* at most EEG_MAX_INPUTS */
    uint32_t spread;       /* the distance at which an activation is 1/2: 1 to EEG_MAX_SPREAD */
} eeg_pnn_class;

/* The number of int16 values that eeg_pnn_pack writes. */
size_t eeg_pnn_packed_length(uint32_t patterns, uint32_t inputs);
/* Rearranges patterns, given one after another, into the order that every back end reads. */
int eeg_pnn_pack(const int16_t *rows, uint32_t patterns, uint32_t inputs, int16_t *packed);
/* For each of `count` inputs, writes the logarithm of the class's summed activations, which never
 * underflows. The class with the larger one wins. `scratch` holds EEG_STRIDE(patterns) values. */
int eeg_pnn_run(const eeg_pnn_class *pnn, const int16_t *inputs, size_t count, int64_t *log2_sums,
                int32_t *scratch, const eeg_backend *backend);

/* A linear SVM's exact margin, weights . input + bias, for up to EEG_MAX_INPUTS inputs and a bias
 * within 2^62. */
int64_t eeg_svm_margin(const int32_t *weights, int64_t bias, const int16_t *input, uint32_t inputs);

#ifdef __cplusplus
}
#endif

#endif
