/* The signal's way through a screening, built on eegcore.h. Unlike that, it is not a public
 * interface, and it uses floats.
 *
 * No allocation, globals or I/O. Each float is the result of one fixed chain of IEEE operations, so
 * every back end gives the same bits. Compile all of native/ with EEG_SIGNAL defined, and without
 * fused multiply-add.
 */
#ifndef EEGSIGNAL_H
#define EEGSIGNAL_H

#include "../eegcore.h"

/* eeg_neon(), or NULL if the operating system says that this processor has no NEON. */
const eeg_backend *eeg_usable_neon(void);

/* ---- The front end: samples to traces, states and the vote's frames ---- */

enum { EEG_TRACE_RATE_HZ = 128, EEG_TRACE_LOW_HZ = 1, EEG_TRACE_HIGH_HZ = 40 };

/* With those of eegcore.h, what a channel is like in one second. states.c defines each. */
enum { EEG_LOOSE = 6, EEG_NOT_EEG };

/* The bytes of a sample. Integers are little-endian. A double that is not finite is missing. */
enum { EEG_INT16 = 2, EEG_INT24 = 3, EEG_DOUBLE = 8 };

/* Where a channel lies in a record. A sample x stands for (x + offset) * gain * unit uV. */
typedef struct {
    size_t start;
    double offset, gain, unit;
} eeg_channel;

/* Records, as in an EDF file. An array of doubles in uV is one record, and is not scaled. */
typedef struct {
    const uint8_t *bytes;
    size_t sample_bytes, record_bytes, record_samples;
    const eeg_channel *channels;
} eeg_records;

typedef struct {
    uint32_t channels, rate_millihz;
    eeg_filter_config vote; /* with no channels if there is no vote */
    const uint32_t *voters; /* which channels those are */
} eeg_front_end_config;

/* The counts say how much is written. The vote's frames may run up to two seconds ahead. */
typedef struct {
    size_t room;     /* in seconds */
    float *traces;   /* frames in uV, against the recorded reference */
    float *average;  /* of each frame's clean and bridged channels */
    uint8_t *states; /* [second][channel] */
    size_t seconds;
    int32_t *vote_frames;
    size_t vote_count;
} eeg_front_end_output;

typedef struct eeg_front_end eeg_front_end;

/* Bytes needed, or 0 if the configuration is out of range. */
size_t eeg_front_end_size(const eeg_front_end_config *config);
eeg_front_end *eeg_front_end_init(void *memory, const eeg_front_end_config *config,
                                  const eeg_backend *backend);
/* Takes `count` samples of each channel, from sample `first` of the records, or fewer if they fill
 * the room. Returns how many. With NULL for the records, the last sample is repeated. How the
 * stream is cut into calls makes no difference. */
size_t eeg_front_end_run(eeg_front_end *front_end, const eeg_records *records, size_t first,
                         size_t count, eeg_front_end_output *out);

/* ---- The vote's windows ---- */

/* For each of `count` windows, marks the noisy ones among the channels that `states` gives as
 * clean, and says whether the window is kept. If so, `out` has it against the clean channels'
 * average. */
void eeg_inspect_windows(const eeg_quality_config *config, const int32_t *frames, size_t count,
                         uint8_t *states, uint8_t *kept, int32_t *out, const eeg_backend *backend);

/* Running sums for finding a steady tone, whose phase advances alike from each window to the next.
 * With X a bin in uV, and P the same bin of the window before: */
enum { EEG_TONE_RE, EEG_TONE_IM, EEG_TONE_POWER, EEG_LAST_RE, EEG_LAST_IM, EEG_TONE_SUMS };
typedef struct {
    size_t bins; /* from bin 1, and fewer than half the window */
    float *sums; /* [bin][EEG_TONE_SUMS][EEG_STRIDE(channels)]: of X P*, of |X|^2, and P itself */
} eeg_tone_sums;

/* The features of each window that is kept. Its clean channels join `tones`, unless that is NULL.
 */
void eeg_window_features(const eeg_features *plan, const int32_t *frames, uint32_t channels,
                         size_t count, const uint8_t *states, const uint8_t *kept, int64_t *out,
                         const eeg_tone_sums *tones, void *scratch);

/* ---- The detectors' first stage: from a page of traces to the few places worth a closer look ----
 *
 * A sample's pointedness is how far it lies from the mean of those a half width before and after
 * it, against the average reference. Its envelope is the mean square over each cell of frames.
 */

enum { EEG_NARROW = 3, EEG_WIDE = 6, EEG_CELL = 4, EEG_MAX_REACH = 32 };

/* Whole seconds of the front end's output. */
typedef struct {
    const float *traces, *average;
    const uint8_t *states;
    size_t channels, seconds;
    float *measures; /* eeg_page_size floats, which eeg_measure_page fills */
    const eeg_backend *backend;
} eeg_page;

size_t eeg_page_size(const eeg_page *page);
/* The functions below need this first. */
void eeg_measure_page(const eeg_page *page);

typedef struct {
    int32_t at, channel;
    float size; /* the sum of both widths' pointedness, with its sign */
} eeg_candidate;

typedef struct {
    size_t start, stop; /* the frames to search */
    size_t reach;       /* a candidate is the largest this near */
    /* At one of the widths, pointedness passes this, and this multiple of its usual RMS. */
    float floor, ratio;
} eeg_candidate_test;

/* Returns their number, which is at most one for each cell. */
size_t eeg_find_candidates(const eeg_page *page, const eeg_candidate_test *test,
                           eeg_candidate *out);

/* What one channel is to another. Every other channel is EEG_OTHER. */
enum {
    EEG_OTHER = 1,
    EEG_NEIGHBOUR = 2,
    EEG_SAME_SIDE = 4,
    EEG_OTHER_SIDE = 8,
    EEG_EYES = 16,
    EEG_BACK = 32
};

typedef struct {
    const uint8_t *roles; /* [a candidate's channel][another] */
    const float *places;  /* [channel][outwards, forwards] */
    int averaged;
} eeg_montage;

enum { EEG_WAVE_INPUTS = 150, EEG_WAVE_ROOM = 16 };

/* For candidates that lie EEG_WAVE_ROOM frames or more within the page, writes the sharp-wave
 * network's inputs, and each channel's share of the wave. */
void eeg_wave_inputs(const eeg_page *page, const eeg_montage *montage,
                     const eeg_candidate *candidates, size_t count, int8_t *inputs, float *shares);

/* When bursts of pointedness make a train. Times are in cells, and no smoothing, reach or span
 * passes EEG_MAX_REACH. */
typedef struct {
    size_t half_width;
    size_t smoothing, reach; /* to smooth the envelope over, and to keep its peaks apart */
    float floor;             /* of a peak's RMS */
    float contrast;          /* of that to the RMS halfway to the next peak */
    size_t bursts;
    size_t shortest, longest; /* from one peak to the next */
    float period_ratio;       /* of the longest of a train's periods to the shortest */
    float size_ratio;         /* of the largest of its peaks to the smallest */
    size_t span;              /* the frames on each side of a peak, ... */
    float correlation;        /* ... in which a burst must typically match the next */
} eeg_train_test;

/* Sets `found`, which is [region][second], where a train passes any of `count` tests of one half
 * width. `members` is [region][channels + 1], and the last channel is the average. */
void eeg_find_trains(const eeg_page *page, const eeg_train_test *tests, size_t count,
                     const uint8_t *members, size_t regions, uint8_t *found);

/* ---- Bipolar pairs, in windows of 4 s that start every 2 s ---- */

/* Two channels to subtract, or one twice for a channel that is read as it was recorded. */
typedef struct {
    int32_t first, second;
    int32_t side; /* -1 is the left, 1 the right, and 0 not known */
} eeg_pair;

/* A window's columns. The bands are 1 Hz wide, and their centres run from 1.5 Hz in steps of 0.5.
 */
enum {
    EEG_PAIR_BANDS = 37,
    EEG_PAIR_MUSCLE = EEG_PAIR_BANDS, /* above 20 Hz */
    EEG_PAIR_RHYTHM,                  /* 2.5 to 13 Hz */
    EEG_PAIR_LEVEL,                   /* the mean over half seconds; it ends the log10 of uV^2 */
    EEG_PAIR_POWERS,
    EEG_PAIR_PEAK_SHARE = EEG_PAIR_POWERS, /* of the whitened spectrum, in its highest 0.75 Hz */
    EEG_PAIR_KURTOSIS,                     /* log2, of the slopes */
    EEG_PAIR_SKEWNESS,                     /* its size, of the slopes */
    EEG_PAIR_BURSTINESS,                   /* the standard deviation of the level */
    EEG_PAIR_COLUMNS
};

enum { EEG_MAX_PAIRS = 16, EEG_SEIZURE_INPUTS = 67 };

/* The latest window of each pair. All zero before the first second. */
typedef struct {
    size_t seconds;
    float samples[EEG_MAX_PAIRS * 256], sums[EEG_MAX_PAIRS * 14];
} eeg_pair_memory;

/* Takes a stream's next seconds, and writes each window that they complete, as
 * [window][column][EEG_STRIDE(count)], with NaN where under half of it is EEG. The page needs no
 * `average` or `measures`, and the plan's window is 256. */
void eeg_measure_pairs(eeg_pair_memory *memory, const eeg_page *page, const eeg_features *plan,
                       const eeg_pair *pairs, size_t count, float *out);

/* Windows, and for each the number of its baseline, which is [EEG_PAIR_POWERS][stride] or NaN. */
typedef struct {
    const float *measures, *baselines;
    const int32_t *which;
    size_t windows;
} eeg_compared;

typedef struct {
    float pattern[EEG_PAIR_BANDS],
        place[EEG_MAX_PAIRS]; /* each band's and pair's rise, less the mean */
    float octave, prominence, peak_rise, peak_share, rhythm_rise, unsupported, least_rise;
} eeg_seizure_past;

/* All zero before the first window. */
typedef struct {
    int started;
    float last[EEG_PAIR_COLUMNS][EEG_MAX_PAIRS];
    eeg_seizure_past past[7];
} eeg_seizure_memory;

/* Writes each window's inputs, and whether any of its pairs was usable. */
void eeg_seizure_inputs(eeg_seizure_memory *memory, const eeg_compared *compared,
                        const eeg_pair *pairs, size_t count, float *out, uint8_t *usable,
                        const eeg_backend *backend);

/* ---- Rows of finite floats. Beyond its ends, a row repeats its first and last sample ---- */

enum { EEG_MAX_SORTED = 160 };

typedef struct {
    const float *first;
    size_t count, length; /* rows, one after another, and samples in each */
} eeg_rows;

/* The floats of scratch that the functions below need, to reach this far from a sample. */
size_t eeg_rows_scratch(size_t length, size_t reach);
/* A triangle of 2 width - 1 samples, less that of `wider` unless it is 0. Both are powers of two.
 */
void eeg_smooth(const eeg_rows *rows, size_t width, size_t wider, float *out, float *scratch,
                const eeg_backend *backend);
void eeg_moving_maximum(const eeg_rows *rows, size_t reach, float *out, float *scratch,
                        const eeg_backend *backend);
/* Writes row * length + sample for each peak, and returns their number: at most half of each row's
 * samples, rounded up. Of equal neighbours, the first is the peak. */
size_t eeg_find_peaks(const eeg_rows *rows, size_t reach, float floor, ptrdiff_t *out,
                      float *scratch, const eeg_backend *backend);
/* Sorts each column of up to EEG_MAX_SORTED rows, whose values may also be infinite. */
void eeg_sort_columns(const eeg_rows *rows, float *out, const eeg_backend *backend);

/* ---- The core's functions over NumPy's arrays ---- */

/* What eeg_extract met. */
enum { EEG_MET_FLAT = 1, EEG_MET_SATURATED = 2, EEG_MET_NOT_FINITE = 4 };

size_t eeg_extract_scratch_size(const eeg_features *plan);
/* The features of `count` windows of uV, each measured from its own first sample. */
int eeg_extract(const eeg_features *plan, const double *rows, size_t count, double *out,
                void *scratch);

/* Decision trees, with the nodes of all in one list. A leaf is its own child. */
typedef struct {
    size_t count;
    const ptrdiff_t *roots, *feature, *children; /* [node][at or below the threshold, above] */
    const double *threshold;
} eeg_trees;

/* For each of `count` rows of `inputs` values, writes the leaf that each tree leads it to. */
void eeg_tree_leaves(const eeg_trees *trees, const float *rows, size_t count, size_t inputs,
                     ptrdiff_t *leaves);

void eeg_log2_each(const int64_t *values, size_t count, int32_t *out);
void eeg_svm_margins(const int32_t *weights, int64_t bias, const int16_t *rows, size_t count,
                     uint32_t inputs, int64_t *out);

#endif
