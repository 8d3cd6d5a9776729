/* Drives every kernel with ordinary and extreme input on the back end named in argv[1], and prints
 * a hash of each result. Buffers are exactly as large as the header says, for ASan to watch. */
#include "eegcore.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NOISE, DRIFT, SQUARE, ALTERNATING, QUARTER_RATE, SPIKE, FLAT, WHISPER, KINDS };

static const eeg_backend *backend;
static uint64_t seed = 1, hash;

static int32_t draw(void)
{
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (int32_t)(seed >> 32);
}

static void absorb(int64_t value)
{
    hash = (hash ^ (uint64_t)value) * 1099511628211u;
    hash ^= hash >> 29;
}

static void report(const char *what, uint32_t a, uint32_t b)
{
    printf("%s %u %u %016llx\n", what, (unsigned)a, (unsigned)b, (unsigned long long)hash);
    hash = 0;
}

static int32_t sample(uint32_t kind, uint32_t time)
{
    switch (kind % KINDS) {
    case NOISE: return draw();
    case DRIFT: return (int32_t)(time % 777 << 20) + (draw() >> 8);
    case SQUARE: return time / 37 % 2 ? INT32_MAX : INT32_MIN;
    case ALTERNATING: return time % 2 ? INT32_MAX : INT32_MIN;
    case QUARTER_RATE: return time / 2 % 2 ? INT32_MAX : INT32_MIN;
    case SPIKE: return time == 100 ? INT32_MIN : INT32_MAX;
    case FLAT: return 12345678;
    default: return draw() >> 31;
    }
}

/* The padding is junk, which must change nothing. */
static int32_t *make_frames(uint32_t count, uint32_t channels, int quieter)
{
    const uint32_t stride = EEG_STRIDE(channels);
    int32_t *frames = malloc(count * stride * sizeof *frames);
    for (uint32_t i = 0; i < count * stride; i++)
        frames[i] = i % stride < channels ? sample(i % stride, i / stride) >> quieter : draw();
    return frames;
}

static void absorb_frames(const int32_t *frames, size_t count, uint32_t channels)
{
    for (size_t i = 0; i < count * channels; i++)
        absorb(frames[i / channels * EEG_STRIDE(channels) + i % channels]);
}

/* Samples are cut to multiples of `step`. */
static void try_filter(eeg_filter_config config, int quieter, int32_t step)
{
    const uint32_t count = 700, stride = EEG_STRIDE(config.channels);
    size_t size = eeg_filter_size(&config);
    char *memory = malloc(size + 1);
    if (eeg_filter_init(memory, size - 1, &config, backend))
        abort();
    eeg_filter *filter = eeg_filter_init(memory + 1, size, &config, backend);
    int32_t *raw = make_frames(count, config.channels, quieter);
    for (size_t i = 0; i < count * stride; i++)
        raw[i] &= -step;
    uint64_t saturated = 0;
    for (uint32_t at = 0, block = 0; at + block <= count; at += block++) {
        int32_t *out = malloc(eeg_filter_capacity(filter, block) * stride * sizeof *out);
        size_t written = eeg_filter_run(filter, raw + at * stride, block, out, &saturated);
        absorb_frames(out, written, config.channels);
        free(out);
    }
    absorb((int64_t)saturated);
    report("filter", config.in_rate_millihz, config.channels);
    free(raw), free(memory);
}

static void try_quality(uint32_t channels, int quieter)
{
    eeg_quality_config config = {channels, 256, 250 << EEG_SAMPLE_BITS, 1};
    int32_t *frames = make_frames(256, channels, quieter), *out = make_frames(256, channels, 0);
    uint8_t *states = calloc(channels, 1);
    if (eeg_inspect(&config, frames, states, out, backend))
        absorb_frames(out, 256, channels);
    for (uint32_t channel = 0; channel < channels; channel++)
        absorb(states[channel]);
    eeg_average_reference(frames, 256, channels, UINT64_MAX, frames);
    absorb_frames(frames, 256, channels);
    report("quality", channels, (uint32_t)quieter);
    free(frames), free(out), free(states);
}

static void try_features(uint32_t window, uint32_t channels, int quieter)
{
    const uint16_t edges[] = {0, 3, 3, 40, (uint16_t)(window / 4 + 1), (uint16_t)(window / 2)};
    const eeg_features_config config = {window, 5, edges};
    const size_t size = eeg_features_size(&config), values = channels * (5 + EEG_WAVEFORM_FEATURES);
    char *memory = malloc(size + 1);
    eeg_features *plan = eeg_features_init(memory + 1, size, &config, backend);
    char *scratch = malloc(eeg_features_scratch_size(plan) + 1);
    int32_t *frames = make_frames(window, channels, quieter);
    int64_t *out = malloc(values * sizeof *out);
    absorb((int64_t)eeg_features_run(plan, frames, channels, out, scratch + 1));
    for (size_t i = 0; i < values; i++)
        absorb(out[i]);
    report("features", window, channels);
    free(memory), free(scratch), free(frames), free(out);
}

static void try_classifiers(uint32_t patterns, uint32_t inputs, uint32_t spread)
{
    int16_t *rows = malloc((patterns + 2) * inputs * sizeof *rows);
    int16_t *packed = malloc(eeg_pnn_packed_length(patterns, inputs) * sizeof *packed);
    int32_t *scratch = malloc(EEG_STRIDE(patterns) * sizeof *scratch);
    int32_t *weights = malloc(inputs * sizeof *weights);
    for (uint32_t i = 0; i < (patterns + 2) * inputs; i++)
        rows[i] = (int16_t)(draw() % EEG_INPUT_LIMIT);
    /* The first query and the first pattern are as far apart as can be. */
    for (uint32_t i = 0; i < inputs; i++) {
        rows[i] = INT16_MIN;
        rows[2 * inputs + i] = EEG_INPUT_LIMIT;
        weights[i] = INT32_MIN;
    }
    eeg_pnn_pack(rows + 2 * inputs, patterns, inputs, packed);
    const eeg_pnn_class pnn = {packed, patterns, inputs, spread};
    int64_t sums[3];
    if (!eeg_pnn_run(&pnn, rows, 3, sums, scratch, backend))
        abort();
    for (int i = 0; i < 3; i++)
        absorb(sums[i]);
    absorb(eeg_svm_margin(weights, INT64_C(1) << 62, rows, inputs));
    report("classifiers", patterns, inputs);
    free(rows), free(packed), free(scratch), free(weights);
}

int main(int argc, char **argv)
{
    static const uint32_t rates[] = {100000, 128000, 173610, 250000, 499500, 2048000};
    static const uint32_t sizes[] = {1, 4, 9, 14, EEG_MAX_CHANNELS, 8};
    const char *name = argc > 1 ? argv[1] : "";
    backend = !strcmp(name, "avx2")   ? eeg_avx2()
              : !strcmp(name, "neon") ? eeg_neon()
                                      : eeg_scalar();
    if (!backend)
        return 2;
    for (int quieter = 0; quieter <= 8; quieter += 4)
        for (uint32_t i = 0; i < 6; i++) {
            try_filter((eeg_filter_config){sizes[i], rates[i], 128000, 1000, 40000}, quieter, 1);
            try_features((uint32_t)EEG_MIN_WINDOW << i, sizes[i], quieter);
            try_quality(sizes[i], quieter + 2);
        }
    try_filter((eeg_filter_config){8, 250000, 2048000, 100, 117000}, 0, 1);
    /* Loud enough for two parts, and just quiet enough for one. */
    for (int quieter = 11; quieter <= 12; quieter++)
        for (uint32_t rate = 128000; rate <= 2048000; rate += rate < 384000 ? 64000 : 832000)
            try_filter((eeg_filter_config){8, rate, 128000, 1000, 40000}, quieter, 64);
    try_classifiers(1, EEG_MAX_INPUTS, 1);
    try_classifiers(13, EEG_MAX_INPUTS, EEG_MAX_SPREAD);
    try_classifiers(1000, 37, 1500);
    try_classifiers(64, 1, 30);
    return 0;
}
