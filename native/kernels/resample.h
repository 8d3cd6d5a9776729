/* The filter's FIR: from the input frames in the history to every output frame that they cover.
 *
 * One lane takes 64-bit products. Vectors take 16-bit ones, two to a lane, so they first cut each
 * sample into parts of 15 bits. One part holds nearly all EEG, if it comes in steps of
 * FILTER_STEP. Anything else takes two. The result is exactly that of 64-bit products.
 */

/* Moves the clock past one output. Returns the number of that output's phase. */
INLINE size_t advance(const eeg_filter *f, filter_clock *now)
{
    const size_t phase = (size_t)(now->fraction * f->phase_per_fraction_q32 >> 32);
    now->next += f->whole_step;
    if ((now->fraction += f->fraction_step) >= f->up)
        now->fraction -= f->up, now->next++;
    return phase;
}

#ifndef PAIRED_PRODUCTS

INLINE size_t resample(const eeg_filter *f, filter_clock *now, const int32_t *history, int32_t *out)
{
    const size_t stride = EEG_STRIDE(f->channels), taps = f->taps;
    size_t written = 0;
    while (now->next + taps <= now->held) {
        const int32_t *x = history + now->next;
        const int16_t *tap = f->kernel + advance(f, now) * taps;
        wide sum = 1 << (TAP_BITS - 1);
        if (f->up == 1) {
            for (size_t i = 0; i < taps / 2; i++)
                sum = w_add_scaled(sum, x[i] + x[taps - 2 - i], tap[i]);
        } else {
            UNROLL(4)
            for (size_t i = 0; i < taps; i += 2)
                sum += (wide)x[i] * tap[i] + (wide)x[i + 1] * tap[i + 1];
        }
        out[written++ * stride] = w_narrow(sum, TAP_BITS);
    }
    return written;
}

#else

/* A part is at most 2^PART_BITS in size, so the sum of two fits 16 bits. */
enum { PART_BITS = 14, TOGETHER = 4 };
typedef enum { WHOLE, LOW, HIGH } sample_part;

/* Entry i of each holds the parts of samples i and i + 1. */
typedef struct {
    _Alignas(CACHE_LINE) int32_t in_order[MAX_HISTORY * LANES], swapped[MAX_HISTORY * LANES];
} part_pairs;

INLINE vec part_of(vec x, sample_part which, vec base, vec *strays)
{
    if (which == LOW)
        return v_and(x, v_set((1 << PART_BITS) - 1));
    if (which == HIGH)
        return v_shift_right(x, v_set(PART_BITS));
    x = v_sub(x, base);
    *strays = v_or(*strays, v_add(x, v_set(1 << (PART_BITS + FILTER_STEP_BITS))));
    return v_shift_right(x, v_set(FILTER_STEP_BITS));
}

/* Returns whether the part fits. The WHOLE is a sample's distance from the first. */
INLINE int pair_up(const int32_t *x, size_t count, sample_part which, part_pairs *to)
{
    const vec base = v_load(x);
    vec strays = v_set(0), last = part_of(base, which, base, &strays);
    UNROLL(2)
    for (size_t i = 1; i < count; i++) {
        const vec next = part_of(v_get(x, i), which, base, &strays), both = p_pair(last, next);
        v_put(to->in_order, i - 1, both);
        v_put(to->swapped, i - 1, p_swap(both));
        last = next;
    }
    strays = v_and(strays, v_set(~(((2 << PART_BITS) - 1) << FILTER_STEP_BITS)));
    return !v_bits(v_nonzero(strays));
}

/* Turns a part's sum into the output. That of the LOW part waits there for the HIGH. */
INLINE void put_sum(int32_t *out, vec sum, sample_part which, vec base)
{
    enum { DROPPED = TAP_BITS - FILTER_STEP_BITS };
    if (which == WHOLE)
        sum = v_add(base, v_shift_right(v_add(sum, v_set(1 << (DROPPED - 1))), v_set(DROPPED)));
    else if (which == LOW)
        sum = v_shift_right(v_add(sum, v_set(1 << (TAP_BITS - 1))), v_set(PART_BITS));
    else
        sum = v_shift_right(v_add(sum, v_load(out)), v_set(TAP_BITS - PART_BITS));
    v_store(out, sum);
}

/* The sums of `count` outputs of a whole ratio, which share their folded taps. */
INLINE void fold(const eeg_filter *f, const part_pairs *x, size_t first, size_t count, vec *sum)
{
    const size_t step = (size_t)f->whole_step * LANES, half = f->taps / 2;
    const int32_t *early = x->in_order + first * LANES;
    const int32_t *late = x->swapped + (first + f->taps - 3) * LANES;
    UNROLL(4)
    for (size_t n = 0; n < count; n++)
        sum[n] = v_set(0);
    UNROLL(3)
    for (size_t i = 0; i < half; i += 2, early += 2 * LANES, late -= 2 * LANES) {
        UNROLL(4)
        for (size_t n = 0; n < count; n++)
            sum[n] = p_add_taps(sum[n], p_add(v_load(early + n * step), v_load(late + n * step)),
                                f->kernel + i);
    }
}

INLINE vec convolve(const int32_t *pairs, const int16_t *tap, size_t taps)
{
    vec sum = v_set(0);
    UNROLL(4)
    for (size_t i = 0; i < taps; i += 2)
        sum = p_add_taps(sum, v_get(pairs, i), tap + i);
    return sum;
}

/* The pairs start at the clock's next frame. */
INLINE size_t filter_part(const eeg_filter *f, filter_clock *now, const part_pairs *x,
                          sample_part which, vec base, int32_t *out)
{
    const size_t stride = EEG_STRIDE(f->channels), taps = f->taps, start = now->next;
    size_t written = 0;
    vec sum[TOGETHER];
    while (f->up == 1 && now->next + (TOGETHER - 1) * f->whole_step + taps <= now->held) {
        fold(f, x, now->next - start, TOGETHER, sum);
        UNROLL(4)
        for (size_t n = 0; n < TOGETHER; n++)
            put_sum(out + written++ * stride, sum[n], which, base);
        now->next += TOGETHER * f->whole_step;
    }
    while (now->next + taps <= now->held) {
        const size_t first = now->next - start, phase = advance(f, now);
        if (f->up == 1)
            fold(f, x, first, 1, sum);
        else
            sum[0] = convolve(x->in_order + first * LANES, f->kernel + phase * taps, taps);
        put_sum(out + written++ * stride, sum[0], which, base);
    }
    return written;
}

static size_t resample(const eeg_filter *f, filter_clock *clock, const int32_t *history,
                       int32_t *out)
{
    if (clock->next + f->taps > clock->held)
        return 0;
    const int32_t *x = history + (size_t)clock->next * LANES;
    const size_t count = clock->held - clock->next;
    const vec base = v_load(x), steps = v_and(v_sub(v_get(x, 1), base), v_set(FILTER_STEP - 1));
    filter_clock now = *clock;
    part_pairs pairs;
    size_t written;
    /* The first step usually shows a finer input, and spares the attempt. */
    if (!v_bits(v_nonzero(steps)) && pair_up(x, count, WHOLE, &pairs)) {
        written = filter_part(f, &now, &pairs, WHOLE, base, out);
    } else {
        pair_up(x, count, LOW, &pairs);
        filter_part(f, &now, &pairs, LOW, base, out);
        now = *clock;
        pair_up(x, count, HIGH, &pairs);
        written = filter_part(f, &now, &pairs, HIGH, base, out);
    }
    *clock = now;
    return written;
}

#endif
