/* The networks' features and the training sets' vector, from the ring of hops. None depends on how
 * the phone lies or on the sign of an axis. Trained networks and stored vectors depend on all that
 * is here and in motion.c: a change needs a new name in spaces.py, and retraining. */

#define SHORT_HOPS 10
#define LONG_HOPS 32
#define POWER_FLOOR 1e-5f

/* The windows, in hops ago, whose band powers the network sees. */
static const int EDGES[5] = {0, 3, 10, 24, RING};

typedef struct { float horizontal, vertical, most, least, age_of_most; } extremes;

static sums mean_sums(const motion *m, int from, int to) {
    sums total = {0};
    v4 *lanes = (v4 *)&total;
    for (int age = from; age < to; age++) {
        const v4 *add = (const v4 *)&hop_ago(m, age)->sum;
        for (unsigned i = 0; i < sizeof total / sizeof(v4); i++) lanes[i] += add[i];
    }
    for (unsigned i = 0; i < sizeof total / sizeof(v4); i++)
        lanes[i] *= 1.0f / (float)((to - from) * QW_HOP_SAMPLES);
    return total;
}

static extremes find_extremes(const motion *m, int hops) {
    extremes found = {.least = 1e30f};
    for (int age = 0; age < hops; age++) {
        const hop *h = hop_ago(m, age);
        float power = h->sum.moments[0] / HOP_SAMPLES;
        found.horizontal = larger(found.horizontal, h->peak_horizontal);
        found.vertical = larger(found.vertical, h->peak_vertical);
        found.least = smaller(found.least, power);
        if (power > found.most) found.most = power, found.age_of_most = (float)age;
    }
    return found;
}

/* The mean reading under a bell-shaped window, which lets little of the shaking through. */
static v4 smooth_reading(const motion *m, int from, int to) {
    v4 total = splat(0), base = hop_ago(m, from)->sum.reading;
    float weights = 0;
    for (int age = from; age < to; age++) {
        float weight = (float)((age - from + 1) * (to - age));
        total += (hop_ago(m, age)->sum.reading - base) * (weight * weight);
        weights += weight * weight;
    }
    return (base + total / weights) / HOP_SAMPLES;
}

/* Squared horizontal and vertical parts of a shift in the mean reading. */
static void split(v4 shift, v4 up, float *out) {
    float vertical = dot(shift, up);
    out[1] = vertical * vertical;
    out[0] = larger(dot(shift, shift) - out[1], 0);
}

/* Six positive measures of a window's character, whatever its strength. */
static void describe(const sums *mean, v4 up, float *out) {
    float power = mean->moments[0] + POWER_FLOOR;
    v4 s = mean->squares / power, p = mean->products / power;
    v4 along = {s[0] * up[0] + p[0] * up[1] + p[2] * up[2], p[0] * up[0] + s[1] * up[1] + p[1] * up[2],
                p[2] * up[0] + p[1] * up[1] + s[2] * up[2], 0};
    float trace = sum4(s), norm = dot(s, s) + 2 * dot(p, p), vertical = dot(along, up);
    float flat = trace - vertical, flat_norm = norm - 2 * dot(along, along) + vertical * vertical;
    float determinant = s[0] * (s[1] * s[2] - p[1] * p[1]) - p[0] * (p[0] * s[2] - p[1] * p[2]) +
                        p[2] * (p[0] * p[1] - s[1] * p[2]);
    float lag1 = mean->moments[2] / power, lag2 = mean->moments[3] / power;
    float unexplained = larger(1 - lag1 * lag1, 0) + 0.01f;
    float second = (lag2 - lag1 * lag1) / unexplained;
    out[0] = larger(trace * trace - norm, 0) + 0.01f;  /* spread away from one line */
    out[1] = larger(flat * flat - flat_norm, 0) / (flat * flat + 1e-3f) + 0.01f; /* in the plane */
    out[2] = mean->moments[1] / (power * power) + 0.1f; /* kurtosis: knocks are spiky */
    out[3] = larger(1 - second * second, 0) + 0.05f;    /* low for a pure tone */
    out[4] = 27 * larger(determinant, 0) + 0.003f;      /* spread away from one plane */
    out[5] = unexplained;                               /* grows with frequency */
}

static float moving_hops(const motion *m) {
    int count = 0;
    for (int age = 0; age < RING; age++) count += hop_ago(m, age)->ratio > MOVING_RATIO;
    return (float)count;
}

/* Band by band: how round the horizontal motion is, and how little of it follows the vertical.
 * The ground's three components are nearly independent; those of a limb or a table are not. */
static void independence(const sums *mean, v4 up, v4 *out) {
    for (int half = 0; half < 2; half++) {
        v4 c[6], along[3];
        const v4 *raw = mean->bands[half];
        v4 scale = 1.0f / (raw[0] + raw[1] + raw[2] + POWER_FLOOR);
        for (int i = 0; i < 6; i++) c[i] = raw[i] * scale;
        v4 vertical = along_up(c, up, along), flat = positive(c[0] + c[1] + c[2] - vertical);
        v4 pull = along[0] * along[0] + along[1] * along[1] + along[2] * along[2];
        v4 norm = c[0] * c[0] + c[1] * c[1] + c[2] * c[2] + 2.0f * (c[3] * c[3] + c[4] * c[4] + c[5] * c[5]);
        v4 area = positive(flat * flat - (norm - 2.0f * pull + vertical * vertical));
        v4 volume = c[0] * (c[1] * c[2] - c[4] * c[4]) - c[3] * (c[3] * c[2] - c[4] * c[5]) +
                    c[5] * (c[3] * c[4] - c[1] * c[5]);
        out[half] = area / (flat * flat + 1e-3f) + 0.02f;
        out[2 + half] = 2.0f * positive(volume) / (area * vertical + 1e-5f) + 0.05f;
    }
}

/* How badly the last seconds repeat at their best period, 0.4 to 2.4 s: the motion, then its
 * strength. Steps, chewing and clapping repeat; earthquakes do not. */
static void irregularity(const motion *m, float *out) {
    v4 series[RING];
    for (int age = 0; age < RING; age++) {
        const sums *now = &hop_ago(m, age)->sum, *before = &hop_ago(m, age + (age < RING - 1))->sum;
        series[age] = (now->reading - before->reading) / HOP_SAMPLES;
        series[age][3] = root(now->moments[0] / HOP_SAMPLES) - root(before->moments[0] / HOP_SAMPLES);
    }
    out[0] = out[1] = 1;
    for (int lag = 3; lag <= 20; lag++) {
        v4 miss = splat(1e-3f), size = splat(1e-3f);
        for (int age = 0; age < LONG_HOPS; age++) {
            v4 a = series[age], b = series[age + lag];
            miss += (a - b) * (a - b), size += a * a + b * b;
        }
        out[0] = smaller(out[0], (miss[0] + miss[1] + miss[2]) / (size[0] + size[1] + size[2]));
        out[1] = smaller(out[1], miss[3] / size[3]);
    }
    out[0] += 0.05f, out[1] += 0.05f;
}

static void write_features(const motion *m, float *features, double *report) {
    v4 *lanes = (v4 *)features, before = splat(0);
    for (int window = 0; window < 4; window++, lanes += 4) {
        sums mean = mean_sums(m, EDGES[window], EDGES[window + 1]);
        lanes[0] = mean.vertical[0], lanes[1] = mean.vertical[1];
        lanes[2] = mean.horizontal[0], lanes[3] = mean.horizontal[1];
        before = mean.reading;
    }
    float *out = (float *)lanes;
    sums means[2] = {mean_sums(m, 0, SHORT_HOPS), mean_sums(m, 0, LONG_HOPS)};
    extremes found = {0};
    for (int window = 0; window < 2; window++, out += 10) {
        found = find_extremes(m, window ? LONG_HOPS : SHORT_HOPS);
        describe(&means[window], m->up, out);
        out[6] = found.horizontal, out[7] = found.vertical, out[8] = found.most, out[9] = found.least;
    }
    /* The ground returns to where it was; a phone that is handled, or on a mattress, tilts. */
    v4 newer = smooth_reading(m, 0, LONG_HOPS / 2);
    split(smooth_reading(m, 0, SHORT_HOPS) - before, m->up, out);
    split(newer - smooth_reading(m, LONG_HOPS / 2, LONG_HOPS), m->up, out + 2);
    split(smooth_reading(m, 0, 8) - smooth_reading(m, 5, 15), m->up, out + 4);
    split(newer - m->pose, m->up, out + 6);
    out[8] = hop_ago(m, 0)->sum.moments[0] / HOP_SAMPLES;
    out[9] = found.age_of_most + 2;
    out[10] = moving_hops(m) + 2;
    out[11] = smaller(m->since_rest_s, 30) + 1;
    out[12] = m->rested_s + 1;
    out[13] = dot(before - m->past_pose, before - m->past_pose) + 1e-3f;
    irregularity(m, out + 14);
    lanes = (v4 *)(out + 16);
    independence(&means[0], m->up, lanes);
    independence(&means[1], m->up, lanes + 4);

    report[QW_RECENT_PEAK_MS2] = root(found.horizontal);
    report[QW_RECENT_ANY_MS2] = root(larger(found.horizontal, found.vertical));
    report[QW_POWER] = means[0].moments[0];
    report[QW_SLOW_POWER] = means[1].moments[0];
    report[QW_TURN_MS2] = root(out[0]);
    report[QW_QUIET_BEFORE_S] = m->rested_s;
    report[QW_IRREGULARITY] = out[14];
    lanes += 8;
    for (v4 *each = (v4 *)features; each < lanes; each++) *each = log4(*each + POWER_FLOOR);
    lanes[0] = m->past[0], lanes[1] = m->past[1];
}

typedef struct { v4 row[8][2]; } cosine_basis;

static void cosine_basis_init(cosine_basis *basis) {
    for (int k = 0; k < 8; k++)
        for (int band = 0; band < 8; band++)
            basis->row[k][band / 4][band % 4] =
                (float)(cos(PI * k * (band + 0.5) / 8) * (k ? 0.5 : 0.35355339));
}

/* Cosine transforms of the log spectrum (vertical and horizontal together) and of the log ratio of
 * the two. The first few numbers carry most of the variance, which lets the search prune. The
 * floor hides the sensor's noise, so that the same motion looks alike in every browser. */
static void spectral_shape(const cosine_basis *basis, const sums *mean, float *level, float *tilt) {
    float floor = 3e-4f + 0.005f * mean->moments[0];
    v4 both[2], ratio[2];
    for (int half = 0; half < 2; half++) {
        v4 vertical = log4(mean->vertical[half] + floor);
        v4 horizontal = log4(mean->horizontal[half] + floor);
        both[half] = (vertical + horizontal) * 0.5f;
        ratio[half] = (vertical - horizontal) * 0.5f;
    }
    for (int k = 0; k < 8; k++) {
        level[k] = sum4(basis->row[k][0] * both[0] + basis->row[k][1] * both[1]);
        tilt[k] = sum4(basis->row[k][0] * ratio[0] + basis->row[k][1] * ratio[1]);
    }
}

/* The last place is left for the model's score: see stream.py. */
static void write_vector(const motion *m, const cosine_basis *basis, float *vector) {
    sums now = mean_sums(m, 0, SHORT_HOPS), lately = mean_sums(m, 0, LONG_HOPS);
    float level[2][8], tilt[2][8], character[2][6], turn[2];
    spectral_shape(basis, &now, level[0], tilt[0]);
    spectral_shape(basis, &lately, level[1], tilt[1]);
    describe(&now, m->up, character[0]);
    describe(&lately, m->up, character[1]);
    split(smooth_reading(m, 0, SHORT_HOPS) - mean_reading(m, EDGES[3], RING), m->up, turn);
    float turned = 1 + 10 * turn[0] / (now.moments[0] + 0.01f);
    v4 other = log4((v4){turned, moving_hops(m) + 8, 1, 1});
    v4 *lanes = (v4 *)vector;
    /* Strength counts for less than shape: the same motion comes harder and softer. */
    lanes[0] = (v4){0.4f * level[1][0], level[1][1], level[1][2], tilt[1][0]};
    lanes[1] = log4(*(v4 *)character[1]);
    lanes[2] = (v4){0.4f * other[0], 0.5f * other[1], level[1][3], tilt[1][1]};
    lanes[3] = *(v4 *)(level[1] + 4);
    lanes[4] = *(v4 *)(tilt[1] + 2);
    lanes[5] = 0.5f * (v4){0.5f * (level[0][0] - level[1][0]), level[0][1] - level[1][1],
                           level[0][2] - level[1][2], tilt[0][0] - tilt[1][0]};
    lanes[6] = 0.5f * (log4(*(v4 *)character[0]) - lanes[1]);
    lanes[7] = (v4){tilt[1][6], tilt[1][7], 0.5f * (level[0][3] - level[1][3]), 0};
}
