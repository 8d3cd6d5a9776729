/* Sums of FFT magnitudes by band. They share a constant factor, which RIR divides out. */

/* 1.164 |p| within 1.3e-4, by CORDIC: each step turns the point nearer to the real axis. */
INLINE vec magnitude(point p)
{
    vec re = v_abs(p.re), im = v_abs(p.im);
    vec along = v_max(re, im), across = v_min(re, im);
    UNROLL(6)
    for (int32_t step = 1; step <= 6; step++) {
        vec turned = v_add(along, v_shift_right(across, v_set(step)));
        across = v_gap(across, v_shift_right(along, v_set(step)));
        along = turned;
    }
    return along;
}

/* Twice bin k of the real window, from two bins of the complex FFT. Away from 0 Hz and the Nyquist
 * frequency it is at most 2^30.5, which leaves room for the magnitude's gain. */
INLINE point real_bin(const eeg_features *plan, const int32_t *points, size_t k)
{
    point z = get_point(points, plan->reversed[k]);
    point mirror = get_point(points, plan->reversed[plan->window / 2 - k]);
    point even = {v_add(z.re, mirror.re), v_sub(z.im, mirror.im)};
    point odd = {v_add(z.im, mirror.im), v_sub(mirror.re, z.re)};
    return add_points(even, rotate(odd, plan->twiddles + k));
}

static void sum_spectrum(const eeg_features *plan, int32_t *coarse, uint64_t (*bands)[EEG_LANES])
{
    fft(coarse, plan->window / 2, plan->twiddles, 2);
    /* Removing the mean empties bin 0 and changes no other. */
    size_t k = plan->edges[0] ? plan->edges[0] : 1;
    for (size_t band = 0; band < plan->bands; band++) {
        wide sum = w_from(v_set(0));
        for (; k < plan->edges[band + 1]; k++)
            sum = w_add(sum, magnitude(real_bin(plan, coarse, k)));
        w_store(bands[band], sum);
    }
}
