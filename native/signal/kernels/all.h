/* Builds the signal's kernels from the operations that the including file has defined. */
#include "../kernels.h"

INLINE fvec f_get(const float *array, size_t index) { return f_load(array + index * LANES); }

INLINE void f_put(float *array, size_t index, fvec x) { f_store(array + index * LANES, x); }

INLINE fvec f_scale(fvec x, float factor) { return f_mul(x, f_set(factor)); }

INLINE fvec f_add_product(fvec sum, fvec a, fvec b) { return f_add(sum, f_mul(a, b)); }

#include "envelopes.h"
#include "intake.h"
#include "pairs.h"
#include "sliding.h"
#include "sort.h"
#include "sums.h"
#include "tones.h"

static const signal_kernels kernels = {
    .round_counts = round_counts,
    .round_microvolts = round_microvolts,
    .round_windows = round_windows,
    .to_frames = to_frames,
    .to_traces = to_traces,
    .mix = mix,
    .sum_probes = sum_probes,
    .distances = channel_distances,
    .project = project,
    .dot = dot,
    .add_tones = add_tones,
    .envelopes = envelopes,
    .cells_above = cells_above,
    .lanes_above = lanes_above,
    .sum_pair_second = sum_pair_second,
    .pair_power = pair_power,
    .pair_bands = pair_bands,
    .smooth = smooth,
    .moving_maximum = moving_maximum,
    .find_tops = find_tops,
    .sort_columns = sort_columns,
};
