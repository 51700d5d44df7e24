/* Inference for small fully connected networks. */

/* One layer, before its activation. Returns where the next layer's weights begin. */
static inline const v4 *dense(const v4 *next, const float *input, int inputs, v4 *out, int outputs) {
    for (int first = 0; first < outputs; first += QW_LAYER_PAD, out += 4) {
        v4 a = next[0], b = next[1], c = next[2], d = next[3];
        next += 4;
        for (int i = 0; i < inputs; i++, next += 4) {
            v4 value = splat(input[i]);
            a += next[0] * value, b += next[1] * value, c += next[2] * value, d += next[3] * value;
        }
        out[0] = a, out[1] = b, out[2] = c, out[3] = d;
    }
    return next;
}

static inline void rectify(v4 *values, int count) {
    for (int i = 0; 4 * i < count; i++) values[i] = positive(values[i]);
}

double qw_network_run(const int32_t *widths, int32_t layers, const float *weights, const float *input) {
    v4 scratch[2][QW_LAYER_MAX / 4];
    const v4 *next = (const v4 *)weights;
    for (int layer = 0; layer < layers; layer++) {
        v4 *out = scratch[layer % 2];
        next = dense(next, input, widths[layer], out, widths[layer + 1]);
        if (layer < layers - 1) rectify(out, widths[layer + 1]);
        input = (const float *)out;
    }
    return input[0];
}
