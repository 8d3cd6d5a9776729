/* The core without Python: filters a synthetic four-channel signal and prints each window's
 * strongest band. From the root of the checkout:
 *
 *     cc -O2 -Inative native/example/stream.c native/[a-z]*.c native/lanes/scalar.c -o stream
 */
#include "eegcore.h"

#include <stdio.h>

enum { CHANNELS = 4, WINDOW = 512, BANDS = 4, STRIDE = EEG_STRIDE(CHANNELS) };

static char filter_memory[24 << 10], plan_memory[4 << 10], scratch[3 << 10];
static int32_t window[WINDOW][STRIDE], referenced[WINDOW][STRIDE];

/* Stands in for the amplifier: triangle waves of 10 Hz on a 50 mV offset, in Q10 uV at 250 Hz. */
static void read_frame(int32_t time, int32_t *frame)
{
    for (int32_t channel = 0; channel < CHANNELS; channel++) {
        int32_t phase = (time + 6 * channel) % 25, height = phase < 13 ? phase : 25 - phase;
        frame[channel] = (50000 + 4 * height) << EEG_RAW_BITS;
    }
}

int main(void)
{
    static const char *const names[BANDS] = {"delta", "theta", "alpha", "beta"};
    static const uint16_t edges[BANDS + 1] = {8, 16, 32, 52, 120}; /* bins of 1/4 Hz */
    const eeg_filter_config filtering = {CHANNELS, 250000, 128000, 1000, 40000};
    const eeg_quality_config quality = {CHANNELS, WINDOW, 250 << EEG_SAMPLE_BITS, 1};
    const eeg_features_config wanted = {WINDOW, BANDS, edges};
    const eeg_backend *backend = eeg_scalar();

    eeg_filter *filter = eeg_filter_init(filter_memory, sizeof filter_memory, &filtering, backend);
    eeg_features *plan = eeg_features_init(plan_memory, sizeof plan_memory, &wanted, backend);
    if (!filter || !plan || eeg_features_scratch_size(plan) > sizeof scratch)
        return 1;

    size_t filled = 0;
    uint64_t saturated = 0;
    for (int32_t time = 0; time < 13 * 250; time++) {
        int32_t frame[STRIDE] = {0};
        read_frame(time, frame);
        /* Going down in rate, one frame in gives at most one out. */
        filled += eeg_filter_run(filter, frame, 1, window[filled], &saturated);
        if (filled < WINDOW)
            continue;
        filled = 0;

        uint8_t states[CHANNELS] = {EEG_CLEAN};
        int64_t features[CHANNELS][BANDS + EEG_WAVEFORM_FEATURES];
        if (!eeg_inspect(&quality, *window, states, *referenced, backend))
            continue;
        eeg_features_run(plan, *referenced, CHANNELS, *features, scratch);
        int best = 0;
        for (int band = 1; band < BANDS; band++)
            best = features[0][band] > features[0][best] ? band : best;
        printf("%s %d%%\n", names[best], (int)(100 * features[0][best] >> EEG_FEATURE_BITS));
    }
    return 0;
}
