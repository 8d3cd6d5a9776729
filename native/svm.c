/* A linear support vector machine. */
#include "eegcore.h"

/* Each product is within 2^46 and there are at most 2^8, so the sum is exact. */
int64_t eeg_svm_margin(const int32_t *weights, int64_t bias, const int16_t *input, uint32_t inputs)
{
    int64_t margin = bias;
    for (uint32_t i = 0; i < inputs; i++)
        margin += (int64_t)weights[i] * input[i];
    return margin;
}
