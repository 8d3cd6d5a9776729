/* Builds a back end from the operations that the including file has defined. */

INLINE vec v_clamp(vec x, int32_t limit) { return v_max(v_min(x, v_set(limit)), v_set(-limit)); }

INLINE vec v_nonzero(vec x) { return v_or(v_less(x, v_set(0)), v_less(v_set(0), x)); }

/* Vector `index` of an array of vectors. */
INLINE vec v_get(const int32_t *array, size_t index) { return v_load(array + index * LANES); }

INLINE void v_put(int32_t *array, size_t index, vec x) { v_store(array + index * LANES, x); }

#include "resample.h"

#include "fft.h"
#include "filter.h"
#include "pnn.h"
#include "range.h"
#include "spectrum.h"
#include "waveform.h"

#ifdef EEG_SIGNAL
#include "../signal/kernels/all.h"
#endif

static const eeg_backend backend = {
    .lanes = LANES,
#ifdef EEG_SIGNAL
    .signal = &kernels,
#endif
    .filter = run_filter,
    .range = find_range,
    .waveform = sum_waveform,
    .spectrum = sum_spectrum,
    .distances = measure_distances,
    .activations = sum_activations,
};
