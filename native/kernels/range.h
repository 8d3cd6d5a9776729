/* Each lane's lowest and highest sample. */

static void find_range(const int32_t *frames, size_t stride, size_t count, int32_t *lowest,
                       int32_t *highest)
{
    vec low = v_load(frames), high = low;
    UNROLL(4)
    for (size_t i = 1; i < count; i++) {
        vec x = v_load(frames + i * stride);
        low = v_min(low, x);
        high = v_max(high, x);
    }
    v_store(lowest, low);
    v_store(highest, high);
}
