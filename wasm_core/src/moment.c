/* The model's inputs beyond the features: the latest hop unsmoothed, which it can order in time for
 * itself, and two things that tell furniture from the ground. A push keeps its direction, and a
 * table rings on at its own pitch; the ground does neither. */

#define ECHO_SAMPLES 60
#define LONGEST_LAG 45

static const int LAG_EDGES[5] = {3, 9, 17, 29, LONGEST_LAG}; /* in samples */

static inline v4 overlap(const v4 *a, const v4 *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + 2.0f * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
}

/* Band by band, near 0 if the motion keeps the directions it had a second ago. */
static void veering(const sums *now, const sums *before, v4 *out) {
    for (int half = 0; half < 2; half++) {
        const v4 *raw[2] = {now->bands[half], before->bands[half]};
        v4 c[2][6];
        for (int i = 0; i < 2; i++) {
            v4 scale = 1.0f / (raw[i][0] + raw[i][1] + raw[i][2] + POWER_FLOOR);
            for (int k = 0; k < 6; k++) c[i][k] = raw[i][k] * scale;
        }
        v4 sizes = overlap(c[0], c[0]) + overlap(c[1], c[1]) + 1e-3f;
        out[half] = positive(1.0f - 2.0f * overlap(c[0], c[1]) / sizes) + 0.01f;
    }
}

/* The mean squared autocorrelation of the last 1.2 s in four ranges of lag: horizontal, vertical. */
static void ringing(const motion *m, v4 *out) {
    v4 series[ECHO_SAMPLES + LONGEST_LAG], now = splat(1e-3f);
    for (int age = 0; age < ECHO_SAMPLES + LONGEST_LAG; age++) {
        float vertical = dot(sample_ago(m, age), m->up);
        series[age] = sample_ago(m, age) - m->up * vertical;
        series[age][3] = vertical;
    }
    for (int age = 0; age < ECHO_SAMPLES; age++) now += series[age] * series[age];
    for (int range = 0; range < 4; range++) {
        float flat = 0, upright = 0, lags = (float)(LAG_EDGES[range + 1] - LAG_EDGES[range]);
        for (int lag = LAG_EDGES[range]; lag < LAG_EDGES[range + 1]; lag++) {
            v4 both = splat(0), then = splat(1e-3f);
            for (int age = 0; age < ECHO_SAMPLES; age++)
                both += series[age] * series[age + lag], then += series[age + lag] * series[age + lag];
            float shared = both[0] + both[1] + both[2];
            flat += shared * shared / ((now[0] + now[1] + now[2]) * (then[0] + then[1] + then[2]));
            upright += both[3] * both[3] / (now[3] * then[3]);
        }
        out[0][range] = flat / lags + 0.01f, out[1][range] = upright / lags + 0.01f;
    }
}

static void write_moment(const motion *m, float *inputs, double *report) {
    const hop *last = hop_ago(m, 0);
    sums now = mean_sums(m, 0, 3), before = mean_sums(m, 3, 12);
    v4 *lanes = (v4 *)inputs;
    for (int half = 0; half < 2; half++) {
        lanes[half] = last->sum.vertical[half] / HOP_SAMPLES;
        lanes[2 + half] = last->sum.horizontal[half] / HOP_SAMPLES;
    }
    float power = last->sum.moments[0] + POWER_FLOOR;
    lanes[4] = (v4){last->peak_horizontal + 1e-3f, last->peak_vertical + 1e-3f, last->ratio + 1,
                    HOP_SAMPLES * last->sum.moments[1] / (power * power) + 0.1f};
    split(now.reading - m->pose, m->up, inputs + 20);
    split((last->sum.reading - hop_ago(m, 1)->sum.reading) / HOP_SAMPLES, m->up, inputs + 22);
    lanes[5] += 1e-4f;
    veering(&now, &before, lanes + 6);
    ringing(m, lanes + 8);
    for (int i = 0; i < (QW_INPUTS - QW_FEATURES) / 4; i++) lanes[i] = log4(lanes[i] + POWER_FLOOR);

    const v4 *flat = now.horizontal;
    report[QW_LOW_POWER] = flat[0][1] + flat[0][2] + flat[0][3] + flat[1][0] + flat[1][1];
}
