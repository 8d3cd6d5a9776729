/* The PNN's two passes, with patterns in the lanes. */

/* Writes every pattern's squared distance, and returns the least. A difference is below 2^11 and
 * there are at most 2^8, so a distance is below 2^30. */
static int32_t measure_distances(const eeg_pnn_class *pnn, const int16_t *input, int32_t *distances)
{
    const size_t pairs = (pnn->inputs + 1) / 2;
    int32_t query[EEG_MAX_INPUTS / 2], least[LANES], nearest = INT32_MAX;
    for (size_t i = 0; i < pnn->inputs; i += 2) {
        uint32_t second = i + 1 < pnn->inputs ? (uint16_t)input[i + 1] : 0;
        query[i / 2] = (int32_t)(second << 16 | (uint16_t)input[i]);
    }

    vec best = v_set(INT32_MAX);
    for (size_t block = 0; block < pnn->patterns; block += EEG_LANES)
        for (size_t lane = 0; lane < EEG_LANES; lane += LANES) {
            const int16_t *packed = pnn->packed + 2 * (block * pairs + lane);
            vec sum = v_set(0);
            UNROLL(4)
            for (size_t pair = 0; pair < pairs; pair++)
                sum = v_add(sum, v_pair_distance(packed + 2 * EEG_LANES * pair, query[pair]));
            v_store(distances + block + lane, sum);
            best = v_min(best, sum);
        }
    v_store(least, best);
    for (size_t lane = 0; lane < LANES; lane++)
        nearest = least[lane] < nearest ? least[lane] : nearest;
    return nearest;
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
