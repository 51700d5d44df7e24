/* What is done for every sample, all night: vertical, filters, STA/LTA and rest. Sums are kept hop
 * by hop in a ring of 7.7 s, so that handling ten seconds ago does not drown a quake's start. */

#define RING 64
#define TRAIL 128 /* samples */
#define RATE_HZ ((float)QW_RATE_HZ)
#define HOP_SAMPLES ((float)QW_HOP_SAMPLES)
#define HOP_S (HOP_SAMPLES / RATE_HZ)
#define GRAVITY_S 1.5f
#define LEAST_GRAVITY_MS2 3.0f /* below this the input has no gravity, and z is up */
#define LONG_AGO_S 1000.0f
#define REST_HOPS 16
#define REST_POWER 0.02f    /* Chrome's rounding, flickering on all axes, stays well below this */
#define STEADY_POWER 0.012f /* summed over the four lowest bands */
#define LTA_FLOOR 2e-4f     /* a rounded sensor can read a constant */
#define MOVING_RATIO 3.0f
#define ONSET_RATIO 2.0f
#define LONG_REST_S 12.0f
#define PAST_FLOOR 1e-4f

static const double BAND_HZ[8] = {0.1, 0.3, 0.8, 1.7, 3.2, 5.6, 9.5, 17};
static const double BAND_Q[8] = {0.5, 0.6, 0.8, 1.0, 1.2, 1.3, 1.2, 0.9};
static const float PAST_S[2] = {8, 40};
static const double BROAD_HZ[2] = {0.3, 12};

/* Sums over a hop. `squares`, `products` and `moments` are of the broad band. */
typedef struct {
    v4 vertical[2], horizontal[2]; /* power in each band */
    v4 bands[2][6];                /* xx, yy, zz, xy, yz, zx in each band */
    v4 squares;                    /* xx, yy, zz */
    v4 products;                   /* xy, yz, zx */
    v4 moments;                    /* power, its square, autocorrelation at lags 1 and 2 */
    v4 reading;                    /* x, y, z as read */
} sums;

typedef struct {
    sums sum;
    float peak_horizontal, peak_vertical; /* squared, and from the samples before resampling */
    float ratio;
} hop;

typedef struct {
    filter_design bands[2], high_pass, low_pass;
    filter_state band_state[3][2][2], high_state, low_state;
    v4 gravity, up, pose;
    v4 trail[TRAIL];       /* the broad band's latest samples */
    v4 past[2], past_pose; /* what has left the ring, smoothed: see `remember` */
    float sta, lta, sta_gain, lta_gain, lta_ceiling, since_rest_s, since_steady_s, rested_s;
    double onset_s, hops;
    int32_t seen, filled, newest, latest, calm_hops, steady_hops;
    hop open, ring[RING];
} motion;

static void motion_init(motion *m) {
    for (int band = 0; band < 8; band++)
        design_lane(&m->bands[band / 4], band % 4, BAND_HZ[band], BAND_Q[band], QW_RATE_HZ);
    design_butterworth(&m->high_pass, BROAD_HZ[0], QW_RATE_HZ);
    design_butterworth(&m->low_pass, BROAD_HZ[1], QW_RATE_HZ);
    m->since_rest_s = m->since_steady_s = LONG_AGO_S;
}

static inline const hop *hop_ago(const motion *m, int age) {
    return &m->ring[(m->newest - age) & (RING - 1)];
}

static inline v4 sample_ago(const motion *m, int age) {
    return m->trail[(m->latest - age) & (TRAIL - 1)];
}

static inline void find_up(motion *m) {
    float size = root(dot(m->gravity, m->gravity));
    m->up = (v4){0, 0, 1, 0};
    if (size > LEAST_GRAVITY_MS2) m->up = m->gravity / size;
}

/* Start as if the first reading had always been there. */
static void prime(motion *m, v4 reading) {
    for (int axis = 0; axis < 3; axis++)
        m->band_state[axis][0][0].low = m->band_state[axis][1][0].low = splat(reading[axis]);
    m->high_state.low = m->gravity = m->pose = reading;
    for (int i = 0; i < RING; i++) m->ring[i].sum.reading = reading * HOP_SAMPLES;
    find_up(m);
}

static inline void motion_note_peak(motion *m, v4 reading) {
    if (!m->seen) return;
    v4 shake = reading - m->gravity;
    float vertical = dot(shake, m->up);
    vertical *= vertical;
    m->open.peak_vertical = larger(m->open.peak_vertical, vertical);
    m->open.peak_horizontal = larger(m->open.peak_horizontal, dot(shake, shake) - vertical);
}

static inline void add_bands(motion *m, v4 reading) {
    for (int half = 0; half < 2; half++) {
        v4 out[3], *sum = m->open.sum.bands[half];
        for (int axis = 0; axis < 3; axis++) {
            /* Twice: with gentler skirts, strong shaking would hide a faint, telling tilt. */
            filter_state *state = m->band_state[axis][half];
            v4 once = filter_step(&m->bands[half], state, splat(reading[axis])).band;
            out[axis] = filter_step(&m->bands[half], state + 1, once).band;
        }
        for (int axis = 0; axis < 3; axis++) {
            sum[axis] += out[axis] * out[axis];
            sum[3 + axis] += out[axis] * out[(axis + 1) % 3];
        }
    }
}

/* Four covariance matrices (xx, yy, zz, xy, yz, zx) times `up`; returns their vertical power. */
static inline v4 along_up(const v4 *c, v4 up, v4 *along) {
    along[0] = c[0] * up[0] + c[3] * up[1] + c[5] * up[2];
    along[1] = c[3] * up[0] + c[1] * up[1] + c[4] * up[2];
    along[2] = c[5] * up[0] + c[4] * up[1] + c[2] * up[2];
    return positive(along[0] * up[0] + along[1] * up[1] + along[2] * up[2]);
}

static inline void split_bands(sums *sum, v4 up) {
    for (int half = 0; half < 2; half++) {
        v4 along[3], *c = sum->bands[half];
        sum->vertical[half] = along_up(c, up, along);
        sum->horizontal[half] = positive(c[0] + c[1] + c[2] - sum->vertical[half]);
    }
}

/* A phone on a person is never quiet for long. Logarithms keep one jolt from dominating. */
static inline void remember(motion *m) {
    const sums *old = &hop_ago(m, m->hops < RING ? (int)m->hops - 1 : RING - 1)->sum;
    v4 low = old->vertical[0] + old->horizontal[0];
    v4 powers = {old->moments[0], low[0], low[1] + low[2], low[3]};
    v4 levels = log4(powers / HOP_SAMPLES + PAST_FLOOR);
    float young = m->hops < RING ? 1 / (float)m->hops : 0; /* at first, the mean of all so far */
    for (int i = 0; i < 2; i++) m->past[i] += larger(HOP_S / PAST_S[i], young) * (levels - m->past[i]);
    m->past_pose += larger(HOP_S / PAST_S[0], young) * (old->reading / HOP_SAMPLES - m->past_pose) + 1e-20f;
}

static inline float add_broad_band(motion *m, v4 reading) {
    v4 high = filter_step(&m->high_pass, &m->high_state, reading).high;
    v4 broad = filter_step(&m->low_pass, &m->low_state, high).low;
    float power = dot(broad, broad) + 1e-12f;
    sums *sum = &m->open.sum;
    sum->squares += broad * broad;
    sum->products += broad * (v4){broad[1], broad[2], broad[0], 0};
    sum->moments +=
        (v4){power, power * power, dot(broad, sample_ago(m, 0)), dot(broad, sample_ago(m, 1))};
    m->latest = (m->latest + 1) & (TRAIL - 1);
    m->trail[m->latest] = broad;
    return power;
}

static inline void update_sta_lta(motion *m, float power, float young, double at_s) {
    m->sta += larger(m->sta_gain, young) * (power - m->sta);
    m->lta = smaller(m->lta + larger(m->lta_gain, young) * (power - m->lta), m->lta_ceiling);
    float ratio = m->sta / larger(m->lta, LTA_FLOOR);
    if (ratio < ONSET_RATIO) m->onset_s = at_s;
    m->open.ratio = larger(m->open.ratio, ratio);
}

static v4 mean_reading(const motion *m, int from, int to) {
    v4 total = splat(0);
    for (int age = from; age < to; age++) total += hop_ago(m, age)->sum.reading;
    return total / (float)((to - from) * QW_HOP_SAMPLES);
}

static inline int32_t count_run(int32_t run, int holds) {
    return holds ? run + (run < REST_HOPS) : 0;
}

static void recognise_rest(motion *m) {
    const sums *sum = &hop_ago(m, 0)->sum;
    float low_power = sum4(sum->vertical[0] + sum->horizontal[0]);
    m->calm_hops = count_run(m->calm_hops, sum->moments[0] < REST_POWER * HOP_SAMPLES);
    m->steady_hops = count_run(m->steady_hops, low_power < STEADY_POWER * HOP_SAMPLES);
    /* Input without gravity is a station's record, which may begin in the shaking. */
    int station = m->hops == 8 && dot(m->gravity, m->gravity) < 1;
    int resting = m->calm_hops == REST_HOPS || station;
    int steady = m->steady_hops == REST_HOPS || resting;
    if (resting) m->rested_s = m->since_rest_s > 0 ? REST_HOPS * HOP_S : m->rested_s + HOP_S;
    if (station || m->rested_s > LONG_REST_S) m->rested_s = LONG_REST_S;
    m->since_rest_s = resting ? 0 : smaller(m->since_rest_s + HOP_S, LONG_AGO_S);
    m->since_steady_s = steady ? 0 : smaller(m->since_steady_s + HOP_S, LONG_AGO_S);
    if (steady) m->pose = mean_reading(m, REST_HOPS / 2, REST_HOPS);
}

/* Takes one even row; returns 1 when that completes a hop. */
static inline int motion_step(motion *m, const double *row) {
    v4 reading = axes_of(row);
    if (!m->seen) prime(m, reading);
    m->seen += m->seen < 1 << 24;
    float young = 1.0f / (float)m->seen; /* a plain mean until the smoothers have filled */
    m->gravity += larger(1 / (GRAVITY_S * RATE_HZ), young) * (reading - m->gravity) + 1e-20f;
    m->open.sum.reading += reading;
    add_bands(m, reading);
    update_sta_lta(m, add_broad_band(m, reading), young, row[0]);
    if (++m->filled < QW_HOP_SAMPLES) return 0;
    m->filled = 0;
    m->hops++;
    m->newest = (m->newest + 1) & (RING - 1);
    find_up(m);
    split_bands(&m->open.sum, m->up);
    m->ring[m->newest] = m->open;
    m->open = (hop){0};
    remember(m);
    recognise_rest(m);
    return 1;
}
