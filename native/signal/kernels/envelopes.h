/* The envelopes of pointedness, and their usual level. */

INLINE void exchange(fvec *low, fvec *high)
{
    const fvec least = f_min(*low, *high);
    *high = f_max(*low, *high);
    *low = least;
}

INLINE void sort_four(fvec x[4])
{
    exchange(x, x + 1), exchange(x + 2, x + 3);
    exchange(x, x + 2), exchange(x + 1, x + 3), exchange(x + 1, x + 2);
}

/* The fourth lowest of a second's eighths. A discharge, or even three, leaves it alone. */
INLINE fvec typical_eighth(const fvec *cells)
{
    fvec x[8];
    UNROLL(8)
    for (size_t i = 0; i < 8; i++, cells += 4)
        x[i] = f_add(f_add(cells[0], cells[1]), f_add(cells[2], cells[3]));
    sort_four(x), sort_four(x + 4);
    return f_scale(f_max(f_max(f_min(x[0], x[7]), f_min(x[1], x[6])),
                         f_max(f_min(x[2], x[5]), f_min(x[3], x[4]))),
                   0.25f);
}

/* Each second's median with the two before and after it. One that is not EEG is zero, so it is
 * taken to be as this second is. */
INLINE void median_over_seconds(const float *each, size_t seconds, float *out, size_t stride)
{
    for (size_t s = 0; s < seconds; s++) {
        const fvec own = f_load(each + s * stride);
        const size_t others[] = {s - 2, s - 1, s + 1, s + 2};
        fvec x[4];
        UNROLL(4)
        for (size_t i = 0; i < 4; i++) {
            x[i] = others[i] < seconds ? f_load(each + others[i] * stride) : own;
            x[i] = f_add(x[i], f_mul(own, f_from(v_and(f_less(x[i], f_set(1e-9f)), v_set(1)))));
        }
        sort_four(x);
        f_store(out + s * stride, f_min(f_max(own, x[1]), x[2]));
    }
}

INLINE fvec pointed(const float *x, size_t step, float common)
{
    return f_sub(f_sub(f_load(x), f_scale(f_add(f_load(x - step), f_load(x + step)), 0.5f)),
                 f_set(common));
}

/* For one second of one group of lanes. */
INLINE void sum_cells(const eeg_page *page, const page_parts *parts, size_t second, size_t first,
                      fvec out[WIDTHS][CELLS])
{
    enum { EDGE = (EEG_WIDE + EEG_CELL - 1) / EEG_CELL };
    const size_t stride = EEG_STRIDE(page->channels), cells = page->seconds * CELLS;
    const uint8_t *states = page->states + second * page->channels;
    const float *traces = page->traces + first, *narrow_common = parts->common[NARROW],
                *wide_common = parts->common[WIDE];
    float weights[LANES];
    for (size_t lane = 0, c = first; lane < LANES; lane++, c++)
        weights[lane] = c < page->channels && is_eeg(states[c]) ? 1.0f / EEG_CELL : 0;
    for (size_t cell = second * CELLS; cell < (second + 1) * CELLS; cell++) {
        fvec a = f_set(0), b = a;
        if (cell >= EDGE && cell < cells - EDGE) {
            UNROLL(4)
            for (size_t i = 0; i < EEG_CELL; i++) {
                const size_t at = cell * EEG_CELL + i;
                const float *x = traces + at * stride;
                const fvec p = pointed(x, EEG_NARROW * stride, narrow_common[at]);
                const fvec q = pointed(x, EEG_WIDE * stride, wide_common[at]);
                a = f_add_product(a, p, p), b = f_add_product(b, q, q);
            }
        }
        out[NARROW][cell % CELLS] = f_mul(a, f_load(weights));
        out[WIDE][cell % CELLS] = f_mul(b, f_load(weights));
    }
}

/* One second of cells, for one group of lanes. */
INLINE void to_rows(const fvec *cells, float *rows, size_t length)
{
    for (size_t at = 0; at < CELLS; at += LANES) {
        vec x[LANES];
        UNROLL(8)
        for (size_t i = 0; i < LANES; i++)
            x[i] = f_bits(cells[at + i]);
        v_transpose(x);
        UNROLL(8)
        for (size_t lane = 0; lane < LANES; lane++)
            memcpy(rows + lane * length + at, x + lane, sizeof *x);
    }
}

static void envelopes(const eeg_page *page, const page_parts *parts)
{
    const size_t stride = EEG_STRIDE(page->channels), cells = page->seconds * CELLS;
    float *levels[WIDTHS] = {parts->work, parts->work + page->seconds * stride};
    for (size_t s = 0; s < page->seconds; s++)
        for (size_t c = 0; c < stride; c += LANES) {
            fvec own[WIDTHS][CELLS];
            sum_cells(page, parts, s, c, own);
            for (size_t width = 0; width < WIDTHS; width++) {
                f_store(levels[width] + s * stride + c, typical_eighth(own[width]));
                to_rows(own[width], parts->envelope[width] + c * cells + s * CELLS, cells);
            }
        }
    for (size_t width = 0; width < WIDTHS; width++)
        for (size_t c = 0; c < stride; c += LANES)
            median_over_seconds(levels[width] + c, page->seconds, parts->usual[width] + c, stride);
}

static uint32_t cells_above(const float *narrow, const float *broad, float narrow_limit,
                            float wide_limit)
{
    uint32_t above = 0;
    UNROLL(8)
    for (size_t cell = 0; cell < CELLS; cell += LANES)
        above |= v_bits(v_or(f_less(f_set(narrow_limit), f_load(narrow + cell)),
                             f_less(f_set(wide_limit), f_load(broad + cell))))
                 << cell;
    return above;
}

static unsigned lanes_above(const eeg_page *page, const page_parts *parts, size_t cell,
                            size_t first, const float limits[WIDTHS][EEG_LANES])
{
    const size_t stride = EEG_STRIDE(page->channels);
    fvec a = f_set(0), b = a;
    UNROLL(4)
    for (size_t i = 0, at = cell * EEG_CELL; i < EEG_CELL; i++, at++) {
        const float *x = page->traces + at * stride + first;
        const fvec p = pointed(x, EEG_NARROW * stride, parts->common[NARROW][at]);
        const fvec q = pointed(x, EEG_WIDE * stride, parts->common[WIDE][at]);
        a = f_max(a, f_mul(p, p)), b = f_max(b, f_mul(q, q));
    }
    return v_bits(v_or(f_less(f_load(limits[NARROW]), a), f_less(f_load(limits[WIDE]), b)));
}
