/* Trains of like bursts at a steady pace, as in spike-wave and periodic discharges.
 *
 * The test is loose. Its job is to spare the detectors nearly all of an ordinary recording.
 */
#include "kernels.h"

enum { SHIFT = 6 /* frames by which two bursts may be out of line */ };

typedef struct {
    const eeg_page *page;
    page_parts parts;
    const eeg_train_test *test;
    size_t width;
    const uint8_t *members;
    const float *envelope;
    float *sum, *smoothed, *alike, *scratch;
    ptrdiff_t *peaks;
} search;

/* The mean of the members' envelopes. */
static const float *mean_envelope(const search *s, size_t cells)
{
    const size_t channels = s->page->channels;
    float *restrict sum = s->sum;
    float count = 0;
    for (size_t c = 0; c <= channels; c++)
        count += s->members[c] != 0;
    for (size_t c = 0; count == 1 && c < channels; c++)
        if (s->members[c])
            return s->parts.envelope[s->width] + c * cells;
    const float share = 1 / larger(count, 1);
    memset(sum, 0, cells * sizeof *sum);
    for (size_t c = 0; c < channels; c++) {
        const float *restrict row = s->parts.envelope[s->width] + c * cells;
        for (size_t cell = 0, end = s->members[c] ? cells : 0; cell < end; cell++)
            sum[cell] += share * row[cell];
    }
    const float *restrict common = s->parts.common[s->width];
    for (size_t cell = 0, end = s->members[channels] ? cells : 0; cell < end; cell++) {
        const float *x = common + cell * EEG_CELL;
        sum[cell] += share / EEG_CELL * ((x[0] * x[0] + x[1] * x[1]) + (x[2] * x[2] + x[3] * x[3]));
    }
    return sum;
}

/* The members' pointedness at `count` frames, `step` apart, and the number of values in each. */
static size_t cut_patch(const search *s, size_t first, size_t count, size_t step, float *out)
{
    const eeg_page *page = s->page;
    const uint8_t *states = page->states + (first + count * step / 2) / RATE * page->channels;
    size_t members = 0, column = 0;
    for (size_t c = 0; c <= page->channels; c++)
        members += s->members[c] != 0;
    for (size_t c = 0; c <= page->channels; c++) {
        for (size_t i = 0; s->members[c] && i < count; i++) {
            const size_t at = first + i * step;
            out[i * members + column] = c == page->channels ? s->parts.common[s->width][at]
                                        : is_eeg(states[c])
                                            ? pointedness(page, &s->parts, s->width, c, at)
                                            : 0;
        }
        column += s->members[c] != 0;
    }
    return members;
}

/* The correlation of two bursts where they line up best, squared if it is positive and else 0. */
static float best_fit(const search *s, size_t cell, size_t later)
{
    const size_t step = s->width == WIDE ? 2 : 1, span = s->test->span,
                 room = span + SHIFT + EEG_WIDE;
    const size_t at = cell * EEG_CELL + EEG_CELL / 2, next = later * EEG_CELL + EEG_CELL / 2;
    if (at < room || next + room >= s->page->seconds * RATE)
        return 0;
    const size_t count = 2 * span / step, shifts = 2 * SHIFT / step;
    float *a = s->scratch;
    const size_t members = cut_patch(s, at - span, count, step, a), length = count * members;
    float *b = a + length, best = 0;
    cut_patch(s, next - span - SHIFT, count + shifts, step, b);
    float (*dot)(const float *, const float *, size_t) = s->page->backend->signal->dot;
    const float power = dot(a, a, length);
    for (size_t shift = 0; shift <= shifts; shift++, b += members) {
        const float shared = dot(a, b, length);
        if (shared > 0)
            best = larger(best, shared * shared / (power * dot(b, b, length) + 1e-6f));
    }
    return best;
}

static int is_steady(const eeg_train_test *test, const ptrdiff_t *peaks)
{
    size_t shortest = SIZE_MAX, longest = 0;
    for (size_t i = 1; i < test->bursts; i++) {
        const size_t period = (size_t)(peaks[i] - peaks[i - 1]);
        shortest = fewer(shortest, period);
        longest = period > longest ? period : longest;
    }
    /* Each period may be off by a cell. */
    return shortest >= test->shortest && longest <= test->longest &&
           (float)(longest - 1) <= test->period_ratio * (float)shortest;
}

static float mean_power(const search *s, size_t from, size_t to)
{
    float sum = 0;
    for (size_t i = from; i <= to; i++)
        sum += s->envelope[i];
    return sum / (float)(to - from + 1);
}

static float burst_power(const search *s, size_t cell)
{
    const size_t half = s->test->span / (3 * EEG_CELL);
    return mean_power(s, cell > half ? cell - half : 0,
                      fewer(cell + half, s->page->seconds * CELLS - 1));
}

static int has_lull(const search *s, size_t cell, size_t next)
{
    const float lull = mean_power(s, cell + (next - cell) * 2 / 5, cell + (next - cell) * 7 / 10);
    return smaller(burst_power(s, cell), burst_power(s, next)) >
           s->test->contrast * s->test->contrast * lull;
}

static int are_even(const search *s, const ptrdiff_t *peaks)
{
    float least = s->smoothed[*peaks], most = least;
    for (size_t i = 1; i < s->test->bursts; i++)
        least = smaller(least, s->smoothed[peaks[i]]), most = larger(most, s->smoothed[peaks[i]]);
    return most <= s->test->size_ratio * s->test->size_ratio * least;
}

/* Whether most of the periods from peak `first` have a lull, and most join like bursts. */
static int is_train(const search *s, size_t first)
{
    const size_t periods = s->test->bursts - 1, spared = (periods - 1) / 2;
    const ptrdiff_t *peaks = s->peaks + first;
    size_t failed = 0;
    for (size_t i = 0; i < periods; i++)
        if (!has_lull(s, (size_t)peaks[i], (size_t)peaks[i + 1]) && ++failed > spared)
            return 0;
    failed = 0;
    for (size_t i = 0; i < periods; i++) {
        float *alike = s->alike + first + i;
        if (*alike < 0)
            *alike = best_fit(s, (size_t)peaks[i], (size_t)peaks[i + 1]);
        if (*alike < s->test->correlation * s->test->correlation && ++failed > spared)
            return 0;
    }
    return 1;
}

/* What happens between two bursts must not break their chain. */
static size_t drop_small_peaks(const search *s, size_t count)
{
    const ptrdiff_t near = (ptrdiff_t)fewer(s->test->longest, 3 * s->test->reach + 2);
    ptrdiff_t *peaks = s->peaks, before = -near - 1;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const ptrdiff_t at = peaks[i], after = i + 1 < count ? peaks[i + 1] : at;
        const float rival = larger(at - before <= near ? s->smoothed[before] : 0,
                                   after - at <= near ? s->smoothed[after] : 0);
        if (4 * s->smoothed[at] > rival)
            peaks[kept++] = at;
        before = at;
    }
    return kept;
}

static void search_region(const search *s, uint8_t *found)
{
    const eeg_train_test *test = s->test;
    const size_t cells = s->page->seconds * CELLS;
    const eeg_rows envelope = {s->envelope, 1, cells}, smoothed = {s->smoothed, 1, cells};
    eeg_smooth(&envelope, test->smoothing, 0, s->smoothed, s->scratch, s->page->backend);
    const size_t count =
        drop_small_peaks(s, eeg_find_peaks(&smoothed, test->reach, test->floor * test->floor,
                                           s->peaks, s->scratch, s->page->backend));
    for (size_t i = 0; i < count; i++)
        s->alike[i] = -1;
    for (size_t i = 0; i + test->bursts <= count; i++)
        if (is_steady(test, s->peaks + i) && are_even(s, s->peaks + i) && is_train(s, i))
            for (ptrdiff_t at = s->peaks[i] / CELLS; at <= s->peaks[i + test->bursts - 1] / CELLS;
                 at++)
                found[at] = 1;
}

void eeg_find_trains(const eeg_page *page, const eeg_train_test *tests, size_t count,
                     const uint8_t *members, size_t regions, uint8_t *found)
{
    const size_t cells = page->seconds * CELLS;
    search s = {.page = page, .parts = eeg_page_parts(page)};
    s.width = tests->half_width == EEG_NARROW ? NARROW : WIDE;
    s.peaks = (void *)s.parts.work;
    s.sum = s.parts.work + 2 * cells;
    s.smoothed = s.sum + cells;
    s.alike = s.smoothed + cells;
    s.scratch = s.alike + cells;
    for (size_t region = 0; region < regions; region++) {
        s.members = members + region * (page->channels + 1);
        s.envelope = mean_envelope(&s, cells);
        for (s.test = tests; s.test < tests + count; s.test++)
            search_region(&s, found + region * page->seconds);
    }
}
