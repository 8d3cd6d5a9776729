/* The sums behind extrema counts, Hjorth's parameters and Higuchi's dimension. */

/* Finds the range and counts the turns. Comparing the samples as given keeps the counts exact. */
INLINE void scan(const int32_t *frames, size_t stride, size_t window, waveform_sums *sums)
{
    vec last = v_load(frames + stride), first = v_load(frames);
    vec low = v_min(first, last), high = v_max(first, last);
    vec fell_first = v_less(last, first), fell = fell_first, turns = v_set(0);
    UNROLL(2)
    for (size_t i = 2; i < window; i++) {
        vec x = v_load(frames + i * stride), falls = v_less(x, last);
        turns = v_sub(turns, v_xor(falls, fell));
        low = v_min(low, x);
        high = v_max(high, x);
        fell = falls;
        last = x;
    }
    /* Maxima and minima alternate, so the first and last slopes tell which has one more. */
    vec maxima = v_shift_right(v_add(turns, v_sub(fell_first, fell)), v_set(1));
    v_store(sums->maxima, maxima);
    v_store(sums->minima, v_sub(turns, maxima));
    v_store(sums->low, low);
    v_store(sums->high, high);
}

/* Chooses each lane's gain, and returns the middle of its range. */
INLINE vec fit_range(waveform_sums *sums)
{
    int32_t middle[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        uint32_t range = (uint32_t)sums->high[lane] - (uint32_t)sums->low[lane];
        sums->gain[lane] = __builtin_clz(range | 1);
        middle[lane] = (int32_t)((uint32_t)sums->high[lane] - range / 2);
    }
    return v_load(middle);
}

/* Writes the coarse samples, and sums the squares of the signal and of its first two differences.
 * A fine second difference is below 2^25, so 2^13 of its squares stay below 2^63. */
INLINE void sum_squares(const eeg_features *plan, const int32_t *frames, size_t stride, vec middle,
                        int32_t *coarse, waveform_sums *sums)
{
    const size_t window = plan->window;
    const vec gain = v_load(sums->gain), to_fine = v_set(FINE_SHIFT);
    const vec to_coarse = v_set((int32_t)plan->log2_window + 1);
    vec start = v_shift_left(v_sub(v_load(frames), middle), gain);
    vec next = v_shift_left(v_sub(v_load(frames + stride), middle), gain);
    vec first = v_shift_right(start, to_fine), last = v_shift_right(next, to_fine);
    vec first_slope = v_sub(last, first), last_slope = first_slope;
    start = v_shift_right(start, to_coarse);
    next = v_shift_right(next, to_coarse);
    v_put(coarse, 0, start);
    v_put(coarse, 1, next);

    const wide zero = w_from(v_set(0));
    vec sum = v_add(start, next);
    wide squares = w_add_square(w_add_square(zero, start), next);
    wide slope_squares = w_add_square(zero, first_slope), bend_squares = zero;
    UNROLL(2)
    for (size_t i = 2; i < window; i++) {
        vec full = v_shift_left(v_sub(v_load(frames + i * stride), middle), gain);
        vec x = v_shift_right(full, to_coarse), fine = v_shift_right(full, to_fine);
        vec slope = v_sub(fine, last);
        v_put(coarse, i, x);
        sum = v_add(sum, x);
        squares = w_add_square(squares, x);
        slope_squares = w_add_square(slope_squares, slope);
        bend_squares = w_add_square(bend_squares, v_sub(slope, last_slope));
        last = fine;
        last_slope = slope;
    }
    v_store(sums->sum, sum);
    v_store(sums->slope_sum, v_sub(last, first));
    v_store(sums->bend_sum, v_sub(last_slope, first_slope));
    w_store(sums->squares, squares);
    w_store(sums->slope_squares, slope_squares);
    w_store(sums->bend_squares, bend_squares);
}

/* The lengths of the k curves that take every k-th sample. Inlined, k is a constant and the curves
 * stay in registers. */
INLINE void measure_curves(const int32_t *coarse, size_t window, size_t k, waveform_sums *sums)
{
    vec length[HIGUCHI_K], last[HIGUCHI_K];
    size_t i = k;
    UNROLL(5)
    for (size_t m = 0; m < k; m++) {
        length[m] = v_set(0);
        last[m] = v_get(coarse, m);
    }
    UNROLL(4)
    for (; i + k <= window; i += k) {
        UNROLL(5)
        for (size_t m = 0; m < k; m++) {
            vec x = v_get(coarse, i + m);
            length[m] = v_add_gap(length[m], last[m], x);
            last[m] = x;
        }
    }
    UNROLL(5)
    for (size_t m = 0; m < k; m++) {
        if (i + m < window)
            length[m] = v_add_gap(length[m], last[m], v_get(coarse, i + m));
        v_store(sums->curve_length[k * (k - 1) / 2 + m], length[m]);
    }
}

static void sum_waveform(const eeg_features *plan, const int32_t *frames, size_t stride,
                         int32_t *coarse, waveform_sums *sums)
{
    scan(frames, stride, plan->window, sums);
    sum_squares(plan, frames, stride, fit_range(sums), coarse, sums);
    measure_curves(coarse, plan->window, 1, sums);
    measure_curves(coarse, plan->window, 2, sums);
    measure_curves(coarse, plan->window, 3, sums);
    measure_curves(coarse, plan->window, 4, sums);
    measure_curves(coarse, plan->window, 5, sums);
}
