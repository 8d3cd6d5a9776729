/* One class of a probabilistic neural network: the sum over patterns w of 2^(-|w - p|^2 / s^2).
 *
 * Activations are taken relative to the nearest pattern's, whose own logarithm is exact.
 */
#include "backend.h"

size_t eeg_pnn_packed_length(uint32_t patterns, uint32_t inputs)
{
    return EEG_STRIDE((size_t)patterns) * 2 * (count_pairs(inputs) + 1);
}

/* A value held within the limit; 0 for the one that completes an odd number's last pair. */
static int32_t value_at(const int16_t *row, uint32_t index, uint32_t inputs, int *held)
{
    int32_t value = index < inputs ? row[index] : 0;
    if (value >= -EEG_INPUT_LIMIT && value <= EEG_INPUT_LIMIT)
        return value;
    *held = 1;
    return value < 0 ? -EEG_INPUT_LIMIT : EEG_INPUT_LIMIT;
}

/* The order is [block of EEG_LANES patterns][pair][pattern][2]. A pattern's first pair is its
 * squared norm, split at bit NORM_SPLIT. The last pattern fills its block, so padding is never the
 * nearest. */
int eeg_pnn_pack(const int16_t *rows, uint32_t patterns, uint32_t inputs, int16_t *packed)
{
    const size_t pairs = count_pairs(inputs);
    int held = 0;
    for (size_t pattern = 0; pattern < EEG_STRIDE((size_t)patterns); pattern++) {
        const int16_t *row = rows + (pattern < patterns ? pattern : patterns - 1) * inputs;
        size_t lane = pattern % EEG_LANES;
        int16_t *out = packed + 2 * ((pattern - lane) * (pairs + 1) + lane);
        int32_t norm = 0;
        for (uint32_t i = 0; i < 2 * pairs; i++) {
            int32_t value = value_at(row, i, inputs, &held);
            out[2 * EEG_LANES * (i / 2 + 1) + i % 2] = (int16_t)value;
            norm += value * value;
        }
        out[0] = (int16_t)(norm & ((1 << NORM_SPLIT) - 1));
        out[1] = (int16_t)(norm >> NORM_SPLIT);
    }
    return held;
}

static void prepare_query(const int16_t *input, uint32_t inputs, pnn_query *query, int *held)
{
    query->norm = 0;
    for (uint32_t i = 0; i < inputs; i += 2) {
        int32_t first = value_at(input, i, inputs, held);
        int32_t second = value_at(input, i + 1, inputs, held);
        query->norm += first * first + second * second;
        query->pairs[i / 2] = as_pair(-2 * first, -2 * second);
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

int eeg_pnn_run(const eeg_pnn_class *pnn, const int16_t *inputs, size_t count, int64_t *log2_sums,
                int32_t *scratch, const eeg_backend *backend)
{
    const uint32_t spread_squared = pnn->spread * pnn->spread, padded = EEG_STRIDE(pnn->patterns);
    const pnn_scale scale = scale_for(spread_squared);
    pnn_query query;
    int held = 0;
    for (size_t n = 0; n < count; n++, inputs += pnn->inputs) {
        prepare_query(inputs, pnn->inputs, &query, &held);
        int32_t nearest = backend->distances(pnn, &query, scratch);
        for (uint32_t i = pnn->patterns; i < padded; i++)
            scratch[i] = INT32_MAX;
        uint64_t sum = backend->activations(scratch, padded, nearest, scale);
        log2_sums[n] =
            log2_q24(sum) - ACTIVATION_BITS * LOG_ONE - (int64_t)nearest * LOG_ONE / spread_squared;
    }
    return held;
}
