/* The average reference. */
#include "eegcore.h"

void eeg_average_reference(int32_t *frames, size_t count, uint32_t channels, uint64_t members)
{
    uint8_t member[EEG_MAX_CHANNELS];
    uint32_t size = 0;
    for (uint32_t channel = 0; channel < channels && channel < EEG_MAX_CHANNELS; channel++)
        if (members >> channel & 1)
            member[size++] = (uint8_t)channel;
    if (size == 0)
        return;

    /* The sum is within size * 2^29 and the share within 2^33 / size + 1, so their product fits. */
    const int64_t share_q33 = (((int64_t)1 << 33) + size / 2) / size;
    for (; count > 0; count--, frames += EEG_STRIDE(channels)) {
        int64_t sum = 0;
        for (uint32_t i = 0; i < size; i++)
            sum += frames[member[i]];
        int32_t mean = (int32_t)((sum * share_q33 + ((int64_t)1 << 32)) >> 33);
        for (uint32_t channel = 0; channel < channels; channel++)
            frames[channel] -= mean;
    }
}
