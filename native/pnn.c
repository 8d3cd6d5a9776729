/* One class of a probabilistic neural network: the sum over patterns w of 2^(-|w - p|^2 / s^2).
 *
 * Activations are taken relative to the nearest pattern's, whose own logarithm is exact.
 */
#include "backend.h"

static uint32_t count_pairs(uint32_t inputs)
{
    return (inputs + 1) / 2;
}

size_t eeg_pnn_packed_length(uint32_t patterns, uint32_t inputs)
{
    return EEG_STRIDE((size_t)patterns) * 2 * count_pairs(inputs);
}

/* The order is [block of EEG_LANES patterns][pair of inputs][pattern][2]. The last pattern fills
 * its block, so that padding is never the nearest. */
void eeg_pnn_pack(const int16_t *rows, uint32_t patterns, uint32_t inputs, int16_t *packed)
{
    for (size_t block = 0; block < patterns; block += EEG_LANES)
        for (uint32_t input = 0; input < inputs; input += 2)
            for (size_t pattern = block; pattern < block + EEG_LANES; pattern++) {
                const int16_t *row = rows + (pattern < patterns ? pattern : patterns - 1) * inputs;
                *packed++ = row[input];
                *packed++ = input + 1 < inputs ? row[input + 1] : 0;
            }
}

/* The cap is below 2^30, and is shifted to just under that, which puts the factor near 2^21. */
static pnn_scale scale_for(uint32_t spread_squared)
{
    uint32_t cap = MAX_HALVINGS * spread_squared;
    int32_t shift = __builtin_clz(cap) - 2;
    uint64_t divisor = (uint64_t)spread_squared << shift;
    uint64_t factor = (((uint64_t)1 << (31 + 15)) + divisor - 1) / divisor;
    return (pnn_scale){(int32_t)cap, shift, (int32_t)factor};
}

void eeg_pnn_run(const eeg_pnn_class *pnn, const int16_t *inputs, size_t count, int64_t *log2_sums,
                 int32_t *scratch, const eeg_backend *backend)
{
    const uint32_t spread_squared = pnn->spread * pnn->spread, padded = EEG_STRIDE(pnn->patterns);
    const pnn_scale scale = scale_for(spread_squared);
    for (size_t n = 0; n < count; n++, inputs += pnn->inputs) {
        int32_t nearest = backend->distances(pnn, inputs, scratch);
        for (uint32_t i = pnn->patterns; i < padded; i++)
            scratch[i] = INT32_MAX;
        uint64_t sum = backend->activations(scratch, padded, nearest, scale);
        log2_sums[n] = log2_q24(sum) - ACTIVATION_BITS * LOG_ONE -
                       (int64_t)nearest * LOG_ONE / spread_squared;
    }
}
