/* The PNN's two passes, with patterns in the lanes. */

enum { PNN_VECTORS = 4 };

/* The squared distances of `count` vectors of patterns from `first` on, as |w|^2 - 2 w.p + |p|^2.
 * Values are below 2^10 and there are at most 2^8, so no partial sum reaches 2^30. Several vectors
 * at once share each load of the query. */
INLINE vec measure_vectors(const eeg_pnn_class *pnn, const pnn_query *query, size_t first,
                           size_t count, int32_t *distances, vec nearest)
{
    const size_t pairs = count_pairs(pnn->inputs);
    const int16_t *packed[PNN_VECTORS];
    vec sum[PNN_VECTORS];
    UNROLL(4)
    for (size_t i = 0; i < count; i++) {
        size_t pattern = first + i * LANES, lane = pattern % EEG_LANES;
        packed[i] = pnn->packed + 2 * ((pattern - lane) * (pairs + 1) + lane);
        sum[i] = v_add_pairs(v_set(query->norm), packed[i], as_pair(1, 1 << NORM_SPLIT));
    }
    for (size_t pair = 0; pair < pairs; pair++) {
        UNROLL(4)
        for (size_t i = 0; i < count; i++)
            sum[i] =
                v_add_pairs(sum[i], packed[i] + 2 * EEG_LANES * (pair + 1), query->pairs[pair]);
    }
    UNROLL(4)
    for (size_t i = 0; i < count; i++) {
        v_store(distances + first + i * LANES, sum[i]);
        nearest = v_min(nearest, sum[i]);
    }
    return nearest;
}

/* Writes every pattern's squared distance, and returns the least. */
static int32_t measure_distances(const eeg_pnn_class *pnn, const pnn_query *query,
                                 int32_t *distances)
{
    vec nearest = v_set(INT32_MAX);
    size_t first = 0;
    for (; first + PNN_VECTORS * LANES <= pnn->patterns; first += PNN_VECTORS * LANES)
        nearest = measure_vectors(pnn, query, first, PNN_VECTORS, distances, nearest);
    for (; first < pnn->patterns; first += LANES)
        nearest = measure_vectors(pnn, query, first, 1, distances, nearest);

    int32_t lanes[LANES], least = INT32_MAX;
    v_store(lanes, nearest);
    for (size_t lane = 0; lane < LANES; lane++)
        least = lanes[lane] < least ? lanes[lane] : least;
    return least;
}

/* 2^-x in Q30 for x from 0 to MAX_HALVINGS in Q15, by a cubic that is within 2e-4 of its value. */
INLINE vec halve(vec x)
{
    const vec bits = v_set(15);
    vec fraction = v_and(x, v_set((1 << 15) - 1));
    vec y = v_add(v_shift_right(v_mul(v_set(-1312), fraction), bits), v_set(7595));
    y = v_add(v_shift_right(v_mul(y, fraction), bits), v_set(-22668));
    y = v_add(v_mul(y, fraction), v_set(1 << ACTIVATION_BITS));
    return v_shift_right(y, v_shift_right(x, bits));
}

static uint64_t sum_activations(const int32_t *distances, uint32_t count, int32_t nearest,
                                pnn_scale scale)
{
    wide sum = w_from(v_set(0));
    for (size_t i = 0; i < count; i += LANES) {
        vec beyond = v_min(v_sub(v_load(distances + i), v_set(nearest)), v_set(scale.cap));
        beyond = v_shift_left(beyond, v_set(scale.shift));
        sum = w_add(sum, halve(w_narrow(w_add_scaled(w_from(v_set(0)), beyond, scale.factor), 31)));
    }
    uint64_t lanes[LANES], total = 0;
    w_store(lanes, sum);
    for (size_t lane = 0; lane < LANES; lane++)
        total += lanes[lane];
    return total;
}
