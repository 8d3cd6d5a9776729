/* Designs the filter and feeds its kernel.
 *
 * One polyphase FIR resamples and low-passes at once. It samples the same Kaiser-windowed sinc
 * whatever the input rate, so every amplifier gets the same response. A Butterworth high-pass
 * follows at the output rate, and a notch for each mains frequency that the FIR lets through.
 */
#include "backend.h"

enum {
    MILLI = 1000,
    PHASES_PER_SECOND = 1 << 16, /* awkward ratios use the phase before, at most 15 us early */
    NOTCH_WIDTH_HZ = 3
};

static int rate_is_valid(uint32_t rate, uint32_t low_pass)
{
    return rate >= EEG_MIN_RATE_HZ * MILLI && rate <= EEG_MAX_RATE_HZ * MILLI &&
           low_pass <= rate / 2 - EEG_ROLL_OFF_HZ * MILLI;
}

static int is_valid(const eeg_filter_config *c)
{
    return c->channels >= 1 && rate_is_valid(c->in_rate_millihz, c->low_pass_millihz) &&
           rate_is_valid(c->out_rate_millihz, c->low_pass_millihz) &&
           c->low_pass_millihz >= EEG_ROLL_OFF_HZ * MILLI && c->high_pass_millihz >= MILLI / 10 &&
           c->high_pass_millihz < c->low_pass_millihz;
}

static uint32_t gcd(uint32_t a, uint32_t b) { return b ? gcd(b, a % b) : a; }

static uint32_t count_taps(const eeg_filter_config *c)
{
    return 2 * (c->in_rate_millihz * HALF_KERNEL_MS / (MILLI * MILLI) + 1);
}

static uint32_t count_phases(const eeg_filter_config *c)
{
    uint32_t exact = c->out_rate_millihz / gcd(c->out_rate_millihz, c->in_rate_millihz);
    uint32_t enough = PHASES_PER_SECOND * MILLI / c->in_rate_millihz + 1;
    return exact < enough ? exact : enough;
}

static uint32_t history_room(const eeg_filter_config *c, uint32_t block)
{
    const uint32_t taps = count_taps(c);
    return taps + (block > taps ? block : taps);
}

static size_t state_values(const eeg_filter_config *c, uint32_t block)
{
    return EEG_STRIDE(c->channels) * filter_state_length(history_room(c, block));
}

size_t eeg_any_filter_size(const eeg_filter_config *config, uint32_t block)
{
    if (!is_valid(config))
        return 0;
    return 2 * CACHE_LINE + sizeof(eeg_filter) + state_values(config, block) * sizeof(int32_t) +
           (size_t)count_phases(config) * count_taps(config) * sizeof(int16_t);
}

size_t eeg_filter_size(const eeg_filter_config *config)
{
    return config->channels <= EEG_MAX_CHANNELS ? eeg_any_filter_size(config, 0) : 0;
}

/* I0(7 sqrt(1 - (offset / reach)^2)) in Q24, from the terms (49/4)^k / k!^2 of its power series. */
static int64_t kaiser_q24(uint64_t offset, uint64_t reach)
{
    static const int32_t term[] = {16777216,  205520896, 629407744, 856693874, 655906247,
                                   321394061, 109363257, 27340814,  5233203,   791441,
                                   96952,     9815,      835,       61,        4};
    int64_t x = (1 << 30) - (int64_t)((offset * offset << 30) / (reach * reach)), sum = 0;
    for (size_t k = sizeof term / sizeof *term; k-- > 0;)
        sum = (sum * x >> 30) + term[k];
    return sum;
}

/* The kernel at `offset / phases` input frames from its centre, in arbitrary units below 2^30. */
static int32_t windowed_sinc(const eeg_filter *f, const eeg_filter_config *c, uint32_t offset)
{
    uint64_t cycles = (uint64_t)c->low_pass_millihz * offset;
    int64_t sinc_q28 = PI_Q30 * c->low_pass_millihz / c->in_rate_millihz / 2;
    if (offset) {
        int64_t sine = sin_q31(to_turn(cycles, (uint64_t)c->in_rate_millihz * f->phases));
        sinc_q28 = sine * f->phases / offset / 8;
    }
    return (int32_t)(sinc_q28 * kaiser_q24(offset, f->taps / 2 * f->phases) >> 32);
}

/* Each phase sums to exactly one, so an electrode's offset passes unchanged and the high-pass then
 * removes it to the last bit. */
static void design_phase(eeg_filter *f, const eeg_filter_config *c, uint32_t phase)
{
    int16_t *tap = f->kernel + (size_t)phase * f->taps;
    const uint32_t middle = f->taps / 2 - 1, centre = middle * f->phases + phase;
    int32_t *exact = f->state, missing = 1 << TAP_BITS; /* the state is not in use yet */
    int64_t sum = 0;
    for (uint32_t i = 0; i < f->taps; i++) {
        uint32_t at = i * f->phases;
        const uint32_t offset = at > centre ? at - centre : centre - at;
        /* The window's very edge is left out, since it has no tap opposite it. */
        sum += exact[i] = offset < f->taps / 2 * f->phases ? windowed_sinc(f, c, offset) : 0;
    }
    for (uint32_t i = 0; i < f->taps; i++) {
        tap[i] = (int16_t)((exact[i] * ((int64_t)2 << TAP_BITS) + (exact[i] < 0 ? -sum : sum)) /
                           (2 * sum));
        missing -= tap[i];
    }
    tap[middle] = (int16_t)(tap[middle] + missing);
    /* The other taps come in equal pairs and all sum to an even number, so this one is even. */
    for (uint32_t i = middle; f->up == 1 && i < f->taps; i++)
        tap[i] = (int16_t)(i == middle ? tap[i] / 2 : 0);
}

/* The bilinear transform's two poles at `turn`; b0 is left as 1 / a0. */
static biquad poles(uint32_t turn, int64_t damping_q31)
{
    const int64_t one = (int64_t)1 << 31, scale = (int64_t)1 << BIQUAD_BITS;
    int64_t a0 = one + damping_q31;
    return (biquad){.b0 = (int32_t)(one * scale / a0),
                    .a1 = (int32_t)(2 * scale * cos_q31(turn) / a0),
                    .a2 = (int32_t)((damping_q31 - one) * scale / a0)};
}

static biquad high_pass(uint32_t edge, uint32_t rate)
{
    const int64_t root_half_q31 = 1518500250;
    uint32_t turn = to_turn(edge, rate);
    biquad q = poles(turn, sin_q31(turn) * root_half_q31 >> 31);
    q.b0 = (int32_t)(q.b0 * (((int64_t)1 << 31) + cos_q31(turn)) >> 32);
    q.b1 = -2 * q.b0;
    return q;
}

static biquad notch(uint32_t centre, uint32_t rate)
{
    biquad q = poles(to_turn(centre, rate), 2 * PI_Q30 * NOTCH_WIDTH_HZ * MILLI / rate);
    q.b1 = -q.a1;
    return q;
}

static void design_biquads(eeg_filter *f, const eeg_filter_config *c)
{
    f->biquads = 0;
    f->biquad[f->biquads++] = high_pass(c->high_pass_millihz, c->out_rate_millihz);
    for (uint32_t mains = 50 * MILLI; mains <= 60 * MILLI; mains += 10 * MILLI) {
        /* An amplifier slower than 120 Hz shows 60 Hz at its alias. */
        uint32_t seen = 2 * mains > c->in_rate_millihz ? c->in_rate_millihz - mains : mains;
        if (seen < c->low_pass_millihz + EEG_ROLL_OFF_HZ * MILLI)
            f->biquad[f->biquads++] = notch(seen, c->out_rate_millihz);
    }
}

eeg_filter *eeg_any_filter_init(void *memory, const eeg_filter_config *config, uint32_t block,
                                const eeg_backend *backend)
{
    eeg_filter *f = align_up(memory);
    uint32_t common = gcd(config->out_rate_millihz, config->in_rate_millihz);
    f->backend = backend;
    f->channels = config->channels;
    f->up = config->out_rate_millihz / common;
    f->down = config->in_rate_millihz / common;
    f->whole_step = f->down / f->up, f->fraction_step = f->down % f->up;
    f->taps = count_taps(config);
    f->room = history_room(config, block);
    f->phases = count_phases(config);
    f->phase_per_fraction_q32 = ((uint64_t)f->phases << 32) / f->up;
    f->state = align_up(f + 1);
    f->kernel = (int16_t *)(f->state + state_values(config, block));
    f->started = 0;
    f->clock = (filter_clock){.held = f->taps / 2 - 1};
    for (uint32_t phase = 0; phase < f->phases; phase++)
        design_phase(f, config, phase);
    design_biquads(f, config);
    return f;
}

eeg_filter *eeg_filter_init(void *memory, size_t size, const eeg_filter_config *config,
                            const eeg_backend *backend)
{
    const size_t needed = eeg_filter_size(config);
    if (!memory || !backend || !needed || size < needed)
        return NULL;
    return eeg_any_filter_init(memory, config, 0, backend);
}

size_t eeg_filter_delay(const eeg_filter *filter) { return filter->taps / 2; }

size_t eeg_filter_capacity(const eeg_filter *filter, size_t count)
{
    return (size_t)((uint64_t)count * filter->up / filter->down) + 1;
}

size_t eeg_filter_run(eeg_filter *filter, const int32_t *raw, size_t count, int32_t *out,
                      uint64_t *saturated)
{
    const uint32_t lanes = filter->backend->lanes;
    const filter_clock start = filter->clock;
    size_t written = 0;
    if (count == 0)
        return 0;
    for (uint32_t first = 0; first < filter->channels; first += lanes) {
        int32_t clipped[EEG_LANES];
        int32_t *state = filter->state + first * filter_state_length(filter->room);
        filter->clock = start;
        written = filter->backend->filter(filter, &filter->clock, state, raw + first, count,
                                          out + first, clipped);
        for (uint32_t lane = 0; lane < lanes && first + lane < filter->channels; lane++)
            if (clipped[lane] && first + lane < EEG_MAX_CHANNELS)
                *saturated |= (uint64_t)1 << (first + lane);
    }
    filter->started = 1;
    return written;
}
