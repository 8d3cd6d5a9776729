/* The average reference. */
#include "eegcore.h"

void eeg_average_reference(const int32_t *frames, size_t count, uint32_t channels, uint64_t members,
                           int32_t *out)
{
    const size_t stride = EEG_STRIDE(channels);
    uint8_t member[EEG_MAX_CHANNELS];
    uint32_t size = 0;
    for (uint32_t channel = 0; channel < channels && channel < EEG_MAX_CHANNELS; channel++)
        if (members >> channel & 1)
            member[size++] = (uint8_t)channel;

    /* The sum is within size * 2^29 and the share within 2^33 / size + 1, so their product fits. */
    const int64_t share_q33 = size ? (((int64_t)1 << 33) + size / 2) / size : 0;
    for (; count > 0; count--, frames += stride, out += stride) {
        int64_t sum = 0;
        for (uint32_t i = 0; i < size; i++)
            sum += frames[member[i]];
        int32_t mean = (int32_t)((sum * share_q33 + ((int64_t)1 << 32)) >> 33);
        for (uint32_t channel = 0; channel < channels; channel++)
            out[channel] = frames[channel] - mean;
    }
}
