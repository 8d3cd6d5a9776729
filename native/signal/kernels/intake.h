/* Rows of samples to frames of integers. The compiler vectorises the loops over doubles. */

INLINE uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* `sum` is a sample plus the rounding constant. `strays` gains a high bit if it does not fit. */
INLINE int32_t rounded(double sum, int fraction_bits, uint64_t *strays)
{
    const uint64_t word = bits_of(sum) ^ bits_of(rounding_constant(fraction_bits));
    *strays |= word;
    return (int32_t)word;
}

INLINE double in_microvolts(double count, const eeg_channel scale)
{
    return (count + scale.offset) * scale.gain * scale.unit;
}

static int round_counts(const uint8_t *restrict bytes, size_t sample_bytes, size_t count,
                        const eeg_channel *channel, int32_t *restrict out)
{
    const eeg_channel scale = *channel;
    const double constant = rounding_constant(EEG_RAW_BITS);
    const double most = sample_bytes == EEG_INT16 ? 0x1p15 : 0x1p23;
    uint64_t strays = 0;
    rounded(in_microvolts(-most, scale) + constant, EEG_RAW_BITS, &strays);
    rounded(in_microvolts(most, scale) + constant, EEG_RAW_BITS, &strays);
    /* If the extremes fit, as they nearly always do, no sample needs a check. */
    if (sample_bytes == EEG_INT16 && !(strays >> 32) && scale.unit == 1) {
        const double gain = scale.gain * (1 << EEG_RAW_BITS);
        for (; count >= LANES; count -= LANES, bytes += 2 * LANES, out += LANES)
            v_store(out, v_round_counts(bytes, scale.offset, gain));
    }
    for (size_t i = 0; sample_bytes == EEG_INT16 && i < count; i++) {
        int16_t sample;
        memcpy(&sample, bytes + 2 * i, sizeof sample);
        out[i] = sample;
    }
    for (size_t i = 0; sample_bytes == EEG_INT24 && i < count; i++)
        out[i] = (bytes[3 * i] | bytes[3 * i + 1] << 8) + (int8_t)bytes[3 * i + 2] * 65536;
    strays = 0;
    for (size_t i = 0; i < count; i++)
        out[i] = rounded(in_microvolts(out[i], scale) + constant, EEG_RAW_BITS, &strays);
    return !(strays >> 32);
}

static int round_microvolts(const double *restrict x, size_t count, int32_t *restrict out)
{
    uint64_t strays = 0;
    for (size_t i = 0; i < count; i++)
        out[i] = rounded(x[i] + rounding_constant(EEG_RAW_BITS), EEG_RAW_BITS, &strays);
    return !(strays >> 32);
}

INLINE void load_frames(const int32_t *const *rows, size_t at, vec x[LANES])
{
    UNROLL(8)
    for (size_t lane = 0; lane < LANES; lane++)
        x[lane] = v_load(rows[lane] + at);
    v_transpose(x);
}

INLINE void masked_frames(const int32_t *const *rows, size_t count, int32_t mask, int32_t *frames,
                          size_t stride)
{
    for (size_t at = 0; at < count; at += LANES) {
        vec x[LANES];
        load_frames(rows, at, x);
        UNROLL(8)
        for (size_t i = 0; i < LANES; i++)
            v_store(frames + (at + i) * stride, v_and(x[i], v_set(mask)));
    }
}

static void to_frames(const int32_t *const *rows, size_t count, int32_t *frames, size_t stride)
{
    masked_frames(rows, count, -FILTER_STEP, frames, stride);
}

static void to_traces(const int32_t *frames, size_t stride, float *traces, float *lowest,
                      float *highest)
{
    for (size_t c = 0; c < stride; c += LANES) {
        fvec low = f_set(EEG_SAMPLE_LIMIT), high = f_set(-EEG_SAMPLE_LIMIT);
        UNROLL(4)
        for (size_t i = c; i < RATE * stride; i += stride) {
            const fvec x = f_scale(f_from(v_load(frames + i)), 1.0f / (1 << EEG_SAMPLE_BITS));
            f_store(traces + i, x);
            low = f_min(low, x), high = f_max(high, x);
        }
        f_store(lowest + c, low), f_store(highest + c, high);
    }
}

/* Rounds a tile from sample `at` of a window. Returns whether it fits, and every fall shows. */
INLINE int round_tile(const double *x, size_t at, int32_t *out)
{
    const double constant = rounding_constant(EEG_SAMPLE_BITS), base = constant - x[0];
    const vec bias = v_set(INT32_MIN), fitting = v_set((int32_t)(bits_of(constant) >> 32));
    /* Read as integers, the negative doubles nearest to zero are the lowest. */
    const vec safe = v_set((int32_t)(bits_of(-1.001 / (1 << EEG_SAMPLE_BITS)) >> 32));
    vec strays = v_set(0), smallest_fall = v_set(0), high;
    UNROLL(2)
    for (size_t i = at; i < at + TILE; i += LANES, out += LANES) {
        v_store(out, v_xor(v_sum_words(x + i, base, &high), bias));
        strays = v_or(strays, v_xor(high, fitting));
        smallest_fall = v_min(smallest_fall, v_step_words(x + i - (i > 0)));
    }
    return !v_bits(v_or(v_nonzero(strays), v_less(smallest_fall, safe)));
}

static unsigned round_windows(const double *windows, size_t count, size_t length, int32_t *frames)
{
    _Alignas(CACHE_LINE) int32_t tile[LANES][TILE];
    const int32_t *rows[LANES];
    unsigned doubtful = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        rows[lane] = tile[lane < count ? lane : 0];
    for (size_t at = 0; at < length; at += TILE) {
        for (size_t lane = 0; lane < count; lane++)
            doubtful |= (unsigned)!round_tile(windows + lane * length, at, tile[lane]) << lane;
        masked_frames(rows, TILE, -1, frames + at * LANES, LANES);
    }
    return doubtful;
}
