/* Inference for small fully connected networks. */

double qw_network_run(const int32_t *widths, int32_t layers, const float *weights, const float *input) {
    v4 scratch[2][QW_LAYER_MAX / 4];
    const v4 *next = (const v4 *)weights;
    for (int layer = 0; layer < layers; layer++) {
        v4 *out = scratch[layer % 2];
        for (int first = 0; first < widths[layer + 1]; first += QW_LAYER_PAD, out += 4) {
            v4 a = next[0], b = next[1], c = next[2], d = next[3];
            next += 4;
            for (int i = 0; i < widths[layer]; i++, next += 4) {
                v4 value = splat(input[i]);
                a += next[0] * value, b += next[1] * value, c += next[2] * value, d += next[3] * value;
            }
            if (layer == layers - 1) return a[0];
            out[0] = positive(a), out[1] = positive(b), out[2] = positive(c), out[3] = positive(d);
        }
        input = (const float *)scratch[layer % 2];
    }
    return 0;
}
