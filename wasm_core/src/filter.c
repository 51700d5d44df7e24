/* Four second-order filters side by side, in the state-variable form: unlike a biquad it keeps its
 * accuracy in single precision far below the sampling rate. It equals the bilinear transform. */

#define BUTTERWORTH_Q 0.70710678

typedef struct { v4 gain, damping, scale; } filter_design;
typedef struct { v4 band, low; } filter_state;
typedef struct { v4 low, band, high; } filter_output;

static void design_lane(filter_design *design, int lane, double hz, double q, double rate_hz) {
    double gain = sin(PI * hz / rate_hz) / cos(PI * hz / rate_hz);
    design->gain[lane] = (float)gain;
    design->damping[lane] = (float)(1 / q);
    design->scale[lane] = (float)(1 / (1 + gain * (gain + 1 / q)));
}

static void design_butterworth(filter_design *design, double hz, double rate_hz) {
    for (int lane = 0; lane < 4; lane++) design_lane(design, lane, hz, BUTTERWORTH_Q, rate_hz);
}

static inline filter_output filter_step(const filter_design *design, filter_state *state, v4 in) {
    v4 band = design->scale * (state->band + design->gain * (in - state->low));
    v4 low = state->low + design->gain * band;
    /* Chrome reports a still phone as constant; the offset keeps the state out of slow denormals. */
    state->band = band + band - state->band + 1e-8f;
    state->low = low + low - state->low;
    band *= design->damping;
    return (filter_output){low, band, in - band - low};
}
