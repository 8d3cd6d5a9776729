/* Drives all of signal/ with ordinary and extreme input on the back end named in argv[1], and
 * prints a hash of each result. Buffers are exactly as large as the header says, for ASan to watch.
 */
#include "signal/eegsignal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SECONDS = 14, RATE = EEG_TRACE_RATE_HZ, RECORD = 37, WINDOW = 256, BANDS = 3, BINS = 100 };
#define NEW(type, count) ((type *)calloc((size_t)(count), sizeof(type)))

static const eeg_backend *backend;
static eeg_features *plan;

static uint32_t draw(void)
{
    static uint64_t seed = 1;
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33);
}

/* The first `used` bytes of each of `rows`, which lie `stride` bytes apart. */
static void report_rows(const char *what, const void *values, size_t rows, size_t used,
                        size_t stride)
{
    uint64_t hash = rows;
    for (size_t i = 0; i < rows * used; i++)
        hash = (hash ^ ((const uint8_t *)values)[i / used * stride + i % used]) * 1099511628211u;
    printf("%s %u %016llx\n", what, (unsigned)rows, (unsigned long long)hash);
}

static void report(const char *what, const void *values, size_t count, size_t size)
{
    report_rows(what, values, count, size, size);
}

/* Processors differ in the signs that they give to zero and NaN. */
static void report_floats(const char *what, float *values, size_t rows, size_t used, size_t stride)
{
    for (size_t i = 0; i < rows * stride; i++)
        values[i] = isnan(values[i]) ? -1 : values[i] + 0.0f;
    report_rows(what, values, rows, used * sizeof *values, stride * sizeof *values);
}

/* In uV. Each channel has its own fault, and the first two share a train of spikes. */
static double sample(uint32_t channel, size_t at, uint32_t rate_hz)
{
    const double noise = (double)(draw() % 4001) / 100 - 20;
    switch (channel % 12) {
    case 0:
    case 1: return noise + (at % (rate_hz / 3) < rate_hz / 25 ? 200 : 0);
    case 5: return 7;
    case 6: return 30 * noise;
    case 7: return at / rate_hz == 5 ? (at % 20 < 10 ? 1e9 : -1e9) : noise;
    case 8: return at / 100 % 9 == 4 ? (double)NAN : 150000 + noise;
    default: return noise;
    }
}

static eeg_records make_records(uint32_t channels, uint32_t rate_hz, size_t sample_bytes,
                                size_t count)
{
    const size_t length = sample_bytes == EEG_DOUBLE ? count : RECORD;
    const size_t record_bytes = channels * length * sample_bytes;
    uint8_t *bytes = NEW(uint8_t, count / length * record_bytes);
    eeg_channel *scales = NEW(eeg_channel, channels);
    for (uint32_t c = 0; c < channels; c++) {
        scales[c] = (eeg_channel){c * length * sample_bytes, 0.5, c == 7 ? 99 : 0.1, -1};
        for (size_t i = 0; i < count; i++) {
            uint8_t *to =
                bytes + i / length * record_bytes + scales[c].start + i % length * sample_bytes;
            const double value = sample(c, i, rate_hz);
            const int32_t digital = fabs(value) < 3000 ? (int32_t)(10 * value) : 30000;
            memcpy(to, sample_bytes == EEG_DOUBLE ? (const void *)&value : &digital, sample_bytes);
        }
    }
    return (eeg_records){bytes, sample_bytes, record_bytes, length, scales};
}

static void try_windows(const eeg_front_end_output *out, uint32_t voters)
{
    const size_t count = out->vote_count / WINDOW, stride = EEG_STRIDE(voters);
    const size_t width = BANDS + EEG_WAVEFORM_FEATURES;
    const eeg_quality_config config = {voters, WINDOW, 400 << EEG_SAMPLE_BITS, 1};
    const eeg_tone_sums tones = {BINS, NEW(float, BINS *EEG_TONE_SUMS *stride)};
    uint8_t *states = NEW(uint8_t, count * voters), *kept = NEW(uint8_t, count);
    int32_t *frames = NEW(int32_t, count * WINDOW * stride);
    int64_t *features = NEW(int64_t, count * voters * width);
    void *scratch = malloc(eeg_features_scratch_size(plan));
    eeg_inspect_windows(&config, out->vote_frames, count, states, kept, frames, backend);
    eeg_window_features(plan, frames, voters, count, states, kept, features, &tones, scratch);
    report("inspection", states, count * voters, 1);
    report("features", features, count * voters * width, sizeof *features);
    report_floats("tones", tones.sums, BINS * EEG_TONE_SUMS, voters, stride);
    free(tones.sums), free(states), free(kept), free(frames), free(features), free(scratch);
}

static void try_scan(eeg_page page)
{
    const size_t channels = page.channels, last = page.seconds * RATE - EEG_WAVE_ROOM;
    page.measures = malloc(eeg_page_size(&page) * sizeof(float));
    eeg_measure_page(&page);
    eeg_candidate *found = NEW(eeg_candidate, page.seconds * RATE / EEG_CELL);
    const size_t count =
        eeg_find_candidates(&page, &(eeg_candidate_test){EEG_WAVE_ROOM, last, 9, 8, 2}, found);
    report("candidates", found, count, sizeof *found);

    uint8_t *roles = NEW(uint8_t, (channels + 1) * (channels + 1)),
            *seconds = NEW(uint8_t, (channels + 1) * page.seconds);
    float *places = NEW(float, 2 * channels), *shares = NEW(float, count *channels);
    int8_t *inputs = NEW(int8_t, count * EEG_WAVE_INPUTS);
    for (size_t i = 0; i < (channels + 1) * (channels + 1); i++)
        roles[i] = (uint8_t)(i <= channels       ? 1
                             : i == channels + 1 ? 63
                             : draw() % 3        ? 0
                                                 : draw() % 64);
    eeg_wave_inputs(&page, &(eeg_montage){roles, places, channels > 3}, found, count, inputs,
                    shares);
    report("inputs", inputs, count, EEG_WAVE_INPUTS);
    report_floats("shares", shares, count, channels, channels);

    const eeg_train_test tests[] = {
        {EEG_NARROW, 2, 4, 5, 1.5f, 5, 5, 19, 1.3f, 5, 10, 0.6f},
        {EEG_WIDE, EEG_MAX_REACH, EEG_MAX_REACH, 1, 0, 2, 1, 99, 9, 99, EEG_MAX_REACH, 0.1f}};
    for (size_t i = 0; i < 2; i++) {
        eeg_find_trains(&page, tests + i, 1, roles, channels + 1, seconds);
        report("trains", seconds, page.seconds, channels + 1);
    }
    free(page.measures), free(found), free(roles), free(seconds), free(places), free(shares),
        free(inputs);
}

static void try_pairs(const eeg_page *page)
{
    const size_t count = page->channels < EEG_MAX_PAIRS ? page->channels : EEG_MAX_PAIRS;
    const size_t windows = page->seconds / 2 - 1, stride = EEG_STRIDE(count);
    eeg_pair *pairs = NEW(eeg_pair, count);
    for (size_t i = 0; i < count; i++)
        pairs[i] = (eeg_pair){(int32_t)i, (int32_t)(draw() % page->channels), (int32_t)(i % 3) - 1};
    float *measures = NEW(float, windows *EEG_PAIR_COLUMNS *stride),
          *rows = NEW(float, windows *EEG_SEIZURE_INPUTS);
    int32_t *which = NEW(int32_t, windows);
    uint8_t *usable = NEW(uint8_t, windows);
    eeg_seizure_memory *memory = NEW(eeg_seizure_memory, 1);
    eeg_pair_memory *latest = NEW(eeg_pair_memory, 1);
    eeg_measure_pairs(latest, page, plan, pairs, count, measures);
    free(latest);
    for (int twice = 0; twice < 2; twice++)
        eeg_seizure_inputs(memory, &(eeg_compared){measures, measures, which, windows}, pairs,
                           count, rows, usable, backend);
    report_floats("measures", measures, windows * EEG_PAIR_COLUMNS, stride, stride);
    report_floats("epochs", rows, windows, EEG_SEIZURE_INPUTS, EEG_SEIZURE_INPUTS);
    free(pairs), free(measures), free(rows), free(which), free(usable), free(memory);
}

static void try_stream(uint32_t channels, uint32_t rate_millihz, size_t sample_bytes)
{
    static const uint32_t voter[] = {0, 2, 1, 3, 4, 5, 6, 7, 8};
    const uint32_t voters = channels < 9 ? (channels < 4 ? 0 : 4) : 9,
                   rate_hz = rate_millihz / 1000;
    const size_t count = (SECONDS - 1) * rate_hz / RECORD * RECORD, stride = EEG_STRIDE(channels);
    const eeg_front_end_config config = {
        channels, rate_millihz, {voters, rate_millihz, 128000, 1000, 32000}, voter};
    const eeg_records records = make_records(channels, rate_hz, sample_bytes, count);
    void *memory = malloc(eeg_front_end_size(&config));
    eeg_front_end *front_end = eeg_front_end_init(memory, &config, backend);
    eeg_front_end_output out = {.room = SECONDS,
                                .traces = NEW(float, SECONDS *RATE *stride),
                                .average = NEW(float, SECONDS *RATE),
                                .states = NEW(uint8_t, SECONDS * channels),
                                .vote_frames =
                                    NEW(int32_t, SECONDS * RATE * EEG_STRIDE(voters) + 1)};
    for (size_t at = 0, piece; at < count; at += piece) {
        piece = 1 + draw() % 700;
        piece = piece < count - at ? piece : count - at;
        eeg_front_end_run(front_end, &records, at, piece, &out);
    }
    eeg_front_end_run(front_end, NULL, 0, rate_hz, &out);
    report("states", out.states, out.seconds, channels);
    report_floats("traces", out.traces, out.seconds * RATE, channels, stride);
    report_floats("average", out.average, out.seconds, RATE, RATE);
    if (voters) {
        report_rows("frames", out.vote_frames, out.vote_count, voters * 4, EEG_STRIDE(voters) * 4);
        try_windows(&out, voters);
    }
    const eeg_page page = {out.traces,  out.average, out.states, channels,
                           out.seconds, NULL,        backend};
    try_scan(page);
    try_pairs(&page);
    free((void *)records.bytes), free((void *)records.channels), free(memory);
    free(out.traces), free(out.average), free(out.states), free(out.vote_frames);
}

static void try_rows(size_t length)
{
    enum { COUNT = 3 };
    static const size_t widths[][2] = {{1, 0}, {2, 0}, {1, 8}, {2, 16}, {256, 0}};
    float *samples = NEW(float, COUNT *length), *out = NEW(float, COUNT *length);
    ptrdiff_t *peaks = NEW(ptrdiff_t, COUNT * ((length + 1) / 2));
    for (size_t at = 0; at < COUNT * length; at++)
        samples[at] = (float)(draw() % 100000) / 997 - 50;
    const eeg_rows rows = {samples, COUNT, length};
    for (size_t i = 0; i < 5; i++) {
        const size_t reach = widths[i][1] ? widths[i][1] : widths[i][0];
        float *scratch = NEW(float, eeg_rows_scratch(length, reach));
        eeg_smooth(&rows, widths[i][0], widths[i][1], out, scratch, backend);
        report_floats("smooth", out, COUNT, length, length);
        eeg_moving_maximum(&rows, reach, out, scratch, backend);
        report_floats("maximum", out, COUNT, length, length);
        const size_t found = eeg_find_peaks(&rows, reach, -20, peaks, scratch, backend);
        report_rows("peaks", peaks, found, sizeof(int32_t), sizeof *peaks);
        free(scratch);
    }
    const size_t height = length < EEG_MAX_SORTED ? length : EEG_MAX_SORTED;
    eeg_sort_columns(&(eeg_rows){samples, height, COUNT * length / height}, out, backend);
    report_floats("sort", out, height, COUNT * length / height, COUNT * length / height);
    free(samples), free(out), free(peaks);
}

static void try_extraction(uint32_t count)
{
    double *rows = NEW(double, count *WINDOW),
           *out = NEW(double, count *(BANDS + EEG_WAVEFORM_FEATURES));
    void *scratch = malloc(eeg_extract_scratch_size(plan));
    for (size_t i = 0; i < count * WINDOW; i++)
        rows[i] = sample((uint32_t)(i / WINDOW), i, 40) * (i / WINDOW == 3 ? 1e-6 : 1);
    const int met = eeg_extract(plan, rows, count, out, scratch);
    report("met", &met, 1, sizeof met);
    report("extract", out, count, (BANDS + EEG_WAVEFORM_FEATURES) * sizeof *out);
    free(rows), free(out), free(scratch);
}

int main(int argc, char **argv)
{
    static const uint16_t edges[BANDS + 1] = {2, 9, 30, 128};
    static const size_t lengths[] = {1, 7, 16, 37, 2049};
    const eeg_features_config wanted = {WINDOW, BANDS, edges};
    void *memory = malloc(eeg_features_size(&wanted));
    if (argc != 2)
        return 2;
    backend = !strcmp(argv[1], "avx2")   ? eeg_avx2()
              : !strcmp(argv[1], "neon") ? eeg_usable_neon()
                                         : eeg_scalar();
    plan = eeg_features_init(memory, eeg_features_size(&wanted), &wanted, backend);

    try_stream(1, 100000, EEG_DOUBLE);
    try_stream(8, 250000, EEG_INT24);
    try_stream(12, 173610, EEG_DOUBLE);
    try_stream(19, 256000, EEG_INT16);
    try_stream(9, 2048000, EEG_INT16);
    try_stream(67, 128000, EEG_DOUBLE);
    for (size_t i = 0; i < 5; i++)
        try_rows(lengths[i]);
    try_extraction(3);
    try_extraction(13);
    free(memory);
    return 0;
}
