/* workload BACKEND STAGE CHANNELS REPEATS: repeats one stage's work on a 4 s window of noise. */
#include "eegcore.h"

#include <stdlib.h>
#include <string.h>

enum { RAW = 1000, WINDOW = 512, BANDS = 30, PATTERNS = 10000, INPUTS = 37 };

static int32_t raw[RAW * EEG_MAX_CHANNELS], out[RAW * EEG_MAX_CHANNELS], distances[PATTERNS];
static int64_t results[EEG_MAX_CHANNELS * (BANDS + EEG_WAVEFORM_FEATURES)];
static int16_t packed[PATTERNS * (INPUTS + 3)], query[INPUTS];
static char filter_memory[1 << 17], plan_memory[1 << 13], scratch[1 << 15];

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    const eeg_backend *backend = strcmp(argv[1], "neon") ? eeg_scalar() : eeg_neon();
    const uint32_t channels = (uint32_t)atoi(argv[3]);
    uint16_t edges[BANDS + 1];
    for (uint16_t band = 0; band <= BANDS; band++)
        edges[band] = (uint16_t)(8 + 4 * band);
    for (size_t i = 0; i < RAW * EEG_STRIDE(channels); i++)
        raw[i] = rand() % (100 << EEG_SAMPLE_BITS);

    const eeg_filter_config filtering = {channels, 250000, 128000, 1000, 40000};
    const eeg_quality_config quality = {channels, WINDOW, 250 << EEG_SAMPLE_BITS, 1};
    const eeg_features_config wanted = {WINDOW, BANDS, edges};
    const eeg_pnn_class pnn = {packed, PATTERNS, INPUTS, 500};
    eeg_filter *filter = eeg_filter_init(filter_memory, sizeof filter_memory, &filtering, backend);
    eeg_features *plan = eeg_features_init(plan_memory, sizeof plan_memory, &wanted, backend);
    if (!filter || !plan)
        return 1;

    for (int repeats = atoi(argv[4]); repeats > 0; repeats--) {
        uint64_t saturated = 0;
        uint8_t states[EEG_MAX_CHANNELS] = {EEG_CLEAN};
        if (!strcmp(argv[2], "filter"))
            eeg_filter_run(filter, raw, RAW, out, &saturated);
        else if (!strcmp(argv[2], "quality"))
            eeg_inspect(&quality, raw, states, out, backend);
        else if (!strcmp(argv[2], "features"))
            eeg_features_run(plan, raw, channels, results, scratch);
        else
            eeg_pnn_run(&pnn, query, 1, results, distances, backend);
    }
    return 0;
}
