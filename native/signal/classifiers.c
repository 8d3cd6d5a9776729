/* Trees, and the core's logarithm and SVM, over whole arrays. */
#include "kernels.h"

enum { WALKERS = 64 };

/* Many rows take each step together, so that no step waits for the one before it. They go through
 * one tree at a time, which stays in the nearest cache. */
static void walk(const eeg_trees *t, size_t tree, const float *rows, size_t count, size_t inputs,
                 ptrdiff_t *leaves)
{
    const ptrdiff_t *feature = t->feature, *children = t->children;
    const double *threshold = t->threshold;
    ptrdiff_t at[WALKERS];
    for (size_t i = 0; i < count; i++)
        at[i] = t->roots[tree];
    /* Those before `first` have reached their leaves. */
    for (size_t first = 0; first < count;) {
        UNROLL(4)
        for (size_t i = first; i < count; i++)
            at[i] = children[2 * at[i] + ((rows + i * inputs)[feature[at[i]]] > threshold[at[i]])];
        for (; first < count && children[2 * at[first]] == at[first]; first++)
            leaves[first * t->count + tree] = at[first];
    }
}

void eeg_tree_leaves(const eeg_trees *t, const float *rows, size_t count, size_t inputs,
                     ptrdiff_t *leaves)
{
    for (size_t row = 0; row < count; row += WALKERS)
        for (size_t tree = 0; tree < t->count; tree++)
            walk(t, tree, rows + row * inputs, fewer(WALKERS, count - row), inputs,
                 leaves + row * t->count);
}

void eeg_log2_each(const int64_t *values, size_t count, int32_t *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = log2_q24(values[i] > 0 ? (uint64_t)values[i] : 0);
}

void eeg_svm_margins(const int32_t *weights, int64_t bias, const int16_t *rows, size_t count,
                     uint32_t inputs, int64_t *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = eeg_svm_margin(weights, bias, rows + i * inputs, inputs);
}
