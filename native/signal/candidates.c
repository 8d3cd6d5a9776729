/* The peaks that are far more pointed than their channel usually is. */
#include "kernels.h"

#include <float.h>

static float magnitude(const eeg_candidate *c) { return __builtin_fabsf(c->size); }

/* Keeps in `best` the cell's most pointed sample that passes one of the channel's two limits. */
static void search_cell(const eeg_page *page, const page_parts *parts, size_t cell, size_t channel,
                        float narrow_limit, float wide_limit, eeg_candidate *best)
{
    for (size_t at = cell * EEG_CELL; at < (cell + 1) * EEG_CELL; at++) {
        const float narrow = pointedness(page, parts, NARROW, channel, at);
        const float wide = pointedness(page, parts, WIDE, channel, at);
        const eeg_candidate found = {(int32_t)at, (int32_t)channel, narrow + wide};
        if ((narrow * narrow > narrow_limit || wide * wide > wide_limit) &&
            magnitude(&found) > magnitude(best))
            *best = found;
    }
}

/* For one second of one group of lanes. */
static void search_second(const eeg_page *page, const page_parts *parts,
                          const eeg_candidate_test *test, size_t second, size_t first,
                          eeg_candidate *best)
{
    const signal_kernels *k = page->backend->signal;
    const uint8_t *states = page->states + second * page->channels;
    float limits[WIDTHS][EEG_LANES];
    uint32_t cells = 0;
    for (size_t lane = 0, c = first; lane < page->backend->lanes; lane++, c++) {
        limits[NARROW][lane] = limits[WIDE][lane] = FLT_MAX;
        if (c >= page->channels || !is_eeg(states[c]))
            continue;
        const size_t row = (c * page->seconds + second) * CELLS;
        for (size_t width = 0; width < WIDTHS; width++) {
            const float usual = parts->usual[width][second * EEG_STRIDE(page->channels) + c];
            limits[width][lane] =
                larger(test->ratio * test->ratio * usual, test->floor * test->floor);
        }
        /* A cell's mean square is at least a quarter of its largest square. */
        cells |= k->cells_above(parts->envelope[NARROW] + row, parts->envelope[WIDE] + row,
                                limits[NARROW][lane] / EEG_CELL, limits[WIDE][lane] / EEG_CELL);
    }
    for (; cells; cells &= cells - 1) {
        const size_t cell = second * CELLS + (size_t)__builtin_ctz(cells);
        unsigned lanes = k->lanes_above(page, parts, cell, first, (void *)limits);
        for (; lanes; lanes &= lanes - 1) {
            const size_t lane = (size_t)__builtin_ctz(lanes);
            search_cell(page, parts, cell, first + lane, limits[NARROW][lane], limits[WIDE][lane],
                        best + cell);
        }
    }
}

/* Of equal ones, the first is the largest. */
static int is_largest(const eeg_candidate *best, size_t cells, size_t cell, size_t reach)
{
    const size_t near = reach / EEG_CELL + 1;
    const float size = magnitude(best + cell);
    for (size_t other = cell > near ? cell - near : 0; other < fewer(cell + near + 1, cells);
         other++) {
        const int32_t apart = __builtin_abs(best[other].at - best[cell].at);
        const float rival = magnitude(best + other);
        if ((size_t)apart <= reach && (other < cell ? rival >= size : rival > size))
            return 0;
    }
    return 1;
}

size_t eeg_find_candidates(const eeg_page *page, const eeg_candidate_test *test, eeg_candidate *out)
{
    const page_parts parts = eeg_page_parts(page);
    const size_t cells = page->seconds * CELLS;
    eeg_candidate *best = (void *)parts.work;
    size_t found = 0;
    memset(best, 0, cells * sizeof *best);
    const size_t start = test->start > test->reach ? test->start - test->reach : 0;
    for (size_t s = start / RATE; s < page->seconds && s * RATE < test->stop + test->reach; s++)
        for (size_t first = 0; first < page->channels; first += page->backend->lanes)
            search_second(page, &parts, test, s, first, best);
    for (size_t cell = 0; cell < cells; cell++) {
        const size_t at = (size_t)best[cell].at;
        if (best[cell].size != 0 && at >= test->start && at < test->stop &&
            is_largest(best, cells, cell, test->reach))
            out[found++] = best[cell];
    }
    return found;
}
