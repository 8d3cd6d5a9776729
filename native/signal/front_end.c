/* The one pass over the samples.
 *
 * A tile of each channel is rounded to Q10 and turned into lanes while it is in the nearest cache.
 * All go through the fixed-point filter, and each second is judged as soon as it is whole. The vote
 * takes its channels from those frames, unless its model asks for a rate or band that they lack.
 */
#include "kernels.h"

#include <math.h>

#if defined(__arm__) && defined(__linux__)
#include <sys/auxv.h>
#define HAS_NEON (getauxval(AT_HWCAP) & HWCAP_ARM_NEON)
#else
#define HAS_NEON 1
#endif

enum { MILLI = 1000, SPARE_FRAMES = 2 /* one sample may give this many */ };

/* What the vote's frames are made from. A low-pass on the traces takes half the taps. */
typedef enum { NO_VOTE, TRACES, LOW_PASSED_TRACES, SAMPLES } vote_source;

struct eeg_front_end {
    const eeg_backend *backend;
    uint32_t channels;
    eeg_filter *filter, *vote;
    vote_source source;
    judge judge;
    uint32_t fraction; /* as in filter_clock, for the first frame of the second in hand */
    size_t held;       /* the samples taken, counted from that frame */
    size_t filled;     /* the frames in `second` */
    int32_t *tile;     /* [channel][TILE] */
    int32_t *last;     /* stands in for a missing sample */
    int32_t *raw;      /* the tile as frames */
    int32_t *second;
    int32_t *voters; /* their channels of that second */
};

const eeg_backend *eeg_usable_neon(void) { return HAS_NEON ? eeg_neon() : NULL; }

/* Hands out aligned pieces of memory. With no memory, it only counts. */
typedef struct {
    char *memory;
    size_t used;
} arena;

static void *take(arena *a, size_t bytes)
{
    void *piece = a->memory ? a->memory + a->used : NULL;
    a->used += (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return piece;
}

static eeg_filter_config trace_config(const eeg_front_end_config *c)
{
    return (eeg_filter_config){c->channels, c->rate_millihz, RATE * MILLI, EEG_TRACE_LOW_HZ * MILLI,
                               EEG_TRACE_HIGH_HZ * MILLI};
}

static vote_source source_of(const eeg_filter_config *vote)
{
    const uint32_t flat_up_to = (EEG_TRACE_HIGH_HZ - EEG_ROLL_OFF_HZ) * MILLI;
    if (!vote->channels)
        return NO_VOTE;
    if (vote->out_rate_millihz != RATE * MILLI ||
        vote->high_pass_millihz != EEG_TRACE_LOW_HZ * MILLI)
        return SAMPLES;
    if (vote->low_pass_millihz == EEG_TRACE_HIGH_HZ * MILLI)
        return TRACES;
    return vote->low_pass_millihz <= flat_up_to ? LOW_PASSED_TRACES : SAMPLES;
}

static eeg_filter_config vote_config(const eeg_front_end_config *c)
{
    eeg_filter_config vote = c->vote;
    if (source_of(&vote) == LOW_PASSED_TRACES)
        vote.in_rate_millihz = RATE * MILLI;
    return vote;
}

/* Gives `f` its arrays, and the memory for its filters. */
static void lay_out(eeg_front_end *f, const eeg_front_end_config *c, arena *a)
{
    const eeg_filter_config traces = trace_config(c), vote = vote_config(c);
    const size_t stride = EEG_STRIDE(c->channels), row = stride * sizeof(float);
    f->filter = take(a, eeg_any_filter_size(&traces, TILE));
    f->source = source_of(&vote);
    f->vote = f->source > TRACES ? take(a, eeg_any_filter_size(&vote, TILE)) : NULL;
    f->tile = take(a, TILE * row);
    f->last = take(a, row);
    f->raw = take(a, TILE * row);
    f->second = take(a, (RATE + SPARE_FRAMES) * row);
    f->voters = take(a, RATE * EEG_STRIDE(c->vote.channels) * sizeof *f->voters);

    judge *j = &f->judge;
    j->voter = take(a, c->vote.channels * sizeof *j->voter);
    j->gaps = take(a, stride);
    j->isolated = take(a, stride);
    float **rows[] = {&j->sums.low,    &j->sums.high, &j->sums.shared, &j->sums.own,
                      &j->sums.slopes, &j->weights,   &j->work};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        *rows[i] = take(a, row);
}

size_t eeg_front_end_size(const eeg_front_end_config *config)
{
    const eeg_filter_config traces = trace_config(config), *vote = &config->vote;
    if (config->vote.channels > config->channels || !eeg_any_filter_size(&traces, TILE))
        return 0;
    if (vote->channels && (!eeg_filter_size(vote) || vote->in_rate_millihz != config->rate_millihz))
        return 0;
    for (uint32_t i = 0; i < vote->channels; i++)
        if (config->voters[i] >= config->channels)
            return 0;
    eeg_front_end counted;
    arena a = {NULL, 0};
    take(&a, sizeof counted);
    lay_out(&counted, config, &a);
    return CACHE_LINE + a.used;
}

eeg_front_end *eeg_front_end_init(void *memory, const eeg_front_end_config *config,
                                  const eeg_backend *backend)
{
    const eeg_filter_config traces = trace_config(config), vote = vote_config(config);
    memset(memory, 0, eeg_front_end_size(config));
    arena a = {align_up(memory), 0};
    eeg_front_end *f = take(&a, sizeof *f);
    lay_out(f, config, &a);
    f->backend = backend;
    f->channels = f->judge.channels = config->channels;
    f->judge.kernels = backend->signal;
    f->judge.voters = config->vote.channels;
    f->filter = eeg_any_filter_init(f->filter, &traces, TILE, backend);
    if (f->vote)
        f->vote = eeg_any_filter_init(f->vote, &vote, TILE, backend);
    if (f->source == LOW_PASSED_TRACES)
        f->vote->biquads = 0;
    for (uint32_t i = 0; i < f->judge.voters; i++)
        f->judge.voter[i] = config->voters[i];
    return f;
}

/* How many more samples complete the second in hand. */
static size_t needed(const eeg_front_end *f)
{
    const eeg_filter *d = f->filter;
    return (f->fraction + (RATE - 1) * d->down) / d->up + d->taps / 2 + 1 - f->held;
}

/* A missing sample spoils the traces from half the filter's delay before it, and for a second after
 * it, while the high-pass rings. `at` counts from the start of the second in hand. */
static uint8_t spoiled_seconds(const eeg_front_end *f, size_t at)
{
    const eeg_filter *d = f->filter;
    const int64_t time = (int64_t)at * d->up - f->fraction, second = (int64_t)RATE * d->down;
    const int64_t first = (time - (int64_t)(d->taps / 4) * d->up) / second,
                  last = time / second + 1;
    return (uint8_t)((2 << last) - (1 << first));
}

static double count_at(const uint8_t *bytes, size_t sample_bytes)
{
    const int32_t low = bytes[0] | bytes[1] << 8;
    return sample_bytes == EEG_INT16 ? (int16_t)low : low + (int8_t)bytes[2] * 65536;
}

/* What the kernels leave: samples that are missing, or too large for Q10. */
static void round_with_care(eeg_front_end *f, const eeg_records *r, uint32_t channel,
                            const uint8_t *bytes, size_t at, size_t count)
{
    const eeg_channel *c = &r->channels[channel];
    const double constant = rounding_constant(EEG_RAW_BITS), limit = EEG_RAW_LIMIT >> EEG_RAW_BITS;
    int32_t *row = f->tile + (size_t)channel * TILE, last = at ? row[at - 1] : f->last[channel];
    for (size_t i = at; i < at + count; i++, bytes += r->sample_bytes) {
        double x;
        if (r->sample_bytes == EEG_DOUBLE)
            memcpy(&x, bytes, sizeof x);
        else
            x = (count_at(bytes, r->sample_bytes) + c->offset) * c->gain * c->unit;
        if (isfinite(x)) {
            x = x > limit ? limit : x < -limit ? -limit : x;
            last = (int32_t)((x + constant - constant) * (1 << EEG_RAW_BITS));
        } else {
            f->judge.gaps[channel] |= spoiled_seconds(f, f->held + i);
        }
        row[i] = last;
    }
}

static void fill_tile(eeg_front_end *f, const eeg_records *r, size_t first, size_t count)
{
    const signal_kernels *k = f->backend->signal;
    for (size_t at = 0, piece; at < count; at += piece) {
        const size_t record = (first + at) / r->record_samples;
        const size_t within = (first + at) % r->record_samples;
        const uint8_t *start = r->bytes + record * r->record_bytes + within * r->sample_bytes;
        piece = fewer(count - at, r->record_samples - within);
        for (uint32_t channel = 0; channel < f->channels; channel++) {
            const uint8_t *bytes = start + r->channels[channel].start;
            int32_t *row = f->tile + (size_t)channel * TILE + at;
            if (!(r->sample_bytes == EEG_DOUBLE
                      ? k->round_microvolts((const void *)bytes, piece, row)
                      : k->round_counts(bytes, r->sample_bytes, piece, &r->channels[channel], row)))
                round_with_care(f, r, channel, bytes, at, piece);
        }
    }
    for (uint32_t channel = 0; channel < f->channels; channel++)
        f->last[channel] = f->tile[(size_t)channel * TILE + count - 1];
}

static void repeat_last(eeg_front_end *f, size_t count)
{
    for (uint32_t channel = 0; channel < f->channels; channel++)
        for (size_t i = 0; i < count; i++)
            f->tile[(size_t)channel * TILE + i] = f->last[channel];
}

/* Filters these rows of the tile, or all of them if `rows` is NULL. Returns the frames written. */
static size_t filter_tile(eeg_front_end *f, eeg_filter *filter, const uint32_t *rows, size_t count,
                          int32_t *out)
{
    const uint32_t lanes = f->backend->lanes, channels = filter->channels;
    uint64_t saturated = 0;
    for (size_t first = 0; first < channels; first += lanes) {
        const int32_t *from[EEG_LANES];
        for (size_t lane = 0; lane < lanes; lane++) {
            const size_t row = rows ? rows[fewer(first + lane, channels - 1)] : first + lane;
            from[lane] = f->tile + row * TILE;
        }
        f->backend->signal->to_frames(from, count, f->raw + first, EEG_STRIDE(channels));
    }
    return eeg_filter_run(filter, f->raw, count, out, &saturated);
}

static inline void copy_voters(const eeg_front_end *f, int shift, int32_t mask,
                               int32_t *restrict out)
{
    const size_t stride = EEG_STRIDE(f->channels), out_stride = EEG_STRIDE(f->judge.voters);
    for (size_t voter = 0; voter < f->judge.voters; voter++) {
        const int32_t *from = f->second + f->judge.voter[voter];
        UNROLL(8)
        for (size_t i = 0; i < RATE; i++)
            out[i * out_stride + voter] = from[i * stride] >> shift & mask;
    }
}

static int32_t *next_vote_frame(const eeg_front_end *f, const eeg_front_end_output *out)
{
    return out->vote_frames + out->vote_count * EEG_STRIDE(f->judge.voters);
}

static void finish_second(eeg_front_end *f, eeg_front_end_output *out)
{
    const size_t stride = EEG_STRIDE(f->channels);
    const uint32_t end = f->fraction + RATE * f->filter->down;
    float *traces = out->traces + out->seconds * RATE * stride;
    f->backend->signal->to_traces(f->second, stride, traces, f->judge.sums.low, f->judge.sums.high);
    eeg_judge_second(&f->judge, traces, out->states + out->seconds * f->channels,
                     out->average + out->seconds * RATE);
    out->seconds++;
    if (f->source == TRACES) {
        copy_voters(f, 0, -1, next_vote_frame(f, out));
        out->vote_count += RATE;
    } else if (f->source == LOW_PASSED_TRACES) {
        uint64_t saturated = 0;
        copy_voters(f, EEG_SAMPLE_BITS - EEG_RAW_BITS, -FILTER_STEP, f->voters);
        out->vote_count +=
            eeg_filter_run(f->vote, f->voters, RATE, next_vote_frame(f, out), &saturated);
    }
    f->held -= end / f->filter->up;
    f->fraction = end % f->filter->up;
    f->filled -= RATE;
    memcpy(f->second, f->second + RATE * stride, f->filled * stride * sizeof *f->second);
}

size_t eeg_front_end_run(eeg_front_end *f, const eeg_records *records, size_t first, size_t count,
                         eeg_front_end_output *out)
{
    size_t taken = 0;
    for (size_t piece; taken < count && out->seconds < out->room; taken += piece) {
        piece = fewer(fewer(count - taken, TILE), needed(f));
        if (records)
            fill_tile(f, records, first + taken, piece);
        else
            repeat_last(f, piece);
        f->held += piece;
        f->filled +=
            filter_tile(f, f->filter, NULL, piece, f->second + f->filled * EEG_STRIDE(f->channels));
        if (f->source == SAMPLES)
            out->vote_count +=
                filter_tile(f, f->vote, f->judge.voter, piece, next_vote_frame(f, out));
        if (!needed(f))
            finish_second(f, out);
    }
    return taken;
}
