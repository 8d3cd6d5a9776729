/* The streaming filter. Samples are Q10 uV and are held within 2^28 after every stage.
 *
 * The magnitudes of a phase's taps sum to less than 4 and a biquad's coefficients to at most 7, so
 * no stage's result leaves 31 bits.
 */

/* So a sample's high part fits PART_BITS. */
enum { INPUT_LIMIT = EEG_RAW_LIMIT - 1 };

/* Clamps, and makes `clipped` non-zero in the lanes where that changed anything. */
INLINE vec saturate(vec x, int32_t limit, vec *clipped)
{
    vec held = v_clamp(x, limit);
    *clipped = v_or(*clipped, v_xor(x, held));
    return held;
}

/* Starts as if the first sample had always been there, so that its offset causes no transient. */
static void prime_filter(const eeg_filter *f, int32_t *state, vec first)
{
    for (size_t i = 0; i < filter_state_length(f->room); i++)
        v_put(state, i, i <= f->room + X2 ? first : v_set(0));
}

/* Direct form I, in place. Carrying the dropped fraction forward keeps the high-pass's poles, which
 * lie close to 1, from amplifying the rounding. */
INLINE void run_biquad(const biquad q, int is_high_pass, int32_t *state, int32_t *frames,
                       size_t stride, size_t count, vec *clipped)
{
    vec x1 = v_get(state, X1), x2 = v_get(state, X2), y1 = v_get(state, Y1), y2 = v_get(state, Y2);
    vec carry = v_get(state, CARRY);
    UNROLL(2)
    for (; count > 0; count--, frames += stride) {
        const vec x = saturate(v_load(frames), EEG_RAW_LIMIT, clipped);
        /* A high-pass has b1 = -2 b0, which saves a product. */
        wide sum = is_high_pass
                       ? w_add_scaled(w_from(carry), v_sub(v_add(x, x2), v_add(x1, x1)), q.b0)
                       : w_add_scaled(w_add_scaled(w_from(carry), x1, q.b1), v_add(x, x2), q.b0);
        sum = w_add_scaled(w_add_scaled(sum, y2, q.a2), y1, q.a1);
        x2 = x1, x1 = x, y2 = y1;
        y1 = saturate(w_narrow(sum, BIQUAD_BITS), EEG_RAW_LIMIT, clipped);
        carry = v_and(w_narrow(sum, 0), v_set((1 << BIQUAD_BITS) - 1));
        v_store(frames, y1);
    }
    v_put(state, X1, x1), v_put(state, X2, x2), v_put(state, Y1, y1), v_put(state, Y2, y2);
    v_put(state, CARRY, carry);
}

static size_t run_filter(const eeg_filter *f, filter_clock *clock, int32_t *state,
                         const int32_t *raw, size_t count, int32_t *out, int32_t *clipped_lanes)
{
    enum { WIDEN = EEG_SAMPLE_BITS - EEG_RAW_BITS };
    const size_t stride = EEG_STRIDE(f->channels);
    const uint32_t room = f->room;
    filter_clock now = *clock;
    vec clipped = v_set(0);
    size_t written = 0;

    if (!f->started)
        prime_filter(f, state, v_clamp(v_load(raw), INPUT_LIMIT));
    while (count > 0) {
        if (now.held + count > room) {
            now.held -= now.next;
            for (size_t i = 0; i < now.held; i++)
                v_put(state, i, v_get(state, now.next + i));
            now.next = 0;
        }
        const size_t taken = count < room - now.held ? count : room - now.held;
        int32_t *const end = state + (size_t)now.held * LANES;
        UNROLL(2)
        for (size_t i = 0; i < taken; i++, raw += stride)
            v_put(end, i, saturate(v_load(raw), INPUT_LIMIT, &clipped));
        now.held += (uint32_t)taken, count -= taken;
        written += resample(f, &now, state, out + written * stride);
    }
    if (f->biquads)
        run_biquad(f->biquad[0], 1, state + (size_t)room * LANES, out, stride, written, &clipped);
    for (size_t i = 1; i < f->biquads; i++)
        run_biquad(f->biquad[i], 0, state + (room + i * BIQUAD_STATE) * LANES, out, stride, written,
                   &clipped);
    UNROLL(2)
    for (size_t i = 0; i < written; i++, out += stride) {
        const vec y = saturate(v_load(out), EEG_SAMPLE_LIMIT >> WIDEN, &clipped);
        v_store(out, v_shift_left(y, v_set(WIDEN)));
    }
    *clock = now;
    v_store(clipped_lanes, clipped);
    return written;
}
