/* Thandu's (2014) recorder: sensing, triggering and recording. */

typedef struct {
    qw_stage stage;
    filter_design filter;
    filter_state filter_state;
    v4 previous, offset;
    double sum[3], stability, trigger_ms2, detrigger_ms2;
    int32_t state, filtering, started, stable, buffer, longest, votes, count, next, recorded;
    v4 past[];
} blast_stage;

int32_t qw_blast_bytes(int32_t buffer) { return (int32_t)(sizeof(blast_stage) + (uint32_t)buffer * sizeof(v4)); }

static void blast_forget(blast_stage *blast) {
    blast->sum[0] = blast->sum[1] = blast->sum[2] = 0;
    blast->count = blast->next = blast->recorded = 0;
}

static int blast_enter(blast_stage *blast, int32_t state) {
    if (state != QW_RECORDING) blast_forget(blast);
    blast->state = state;
    blast->stage.out[0] = (float)state;
    return 1;
}

static int blast_sense(blast_stage *blast, v4 reading, v4 change) {
    if (dot(change, change) >= blast->stability) {
        blast_forget(blast);
        return 0;
    }
    for (int axis = 0; axis < 3; axis++) blast->sum[axis] += reading[axis];
    if (++blast->count < blast->stable) return 0;
    for (int axis = 0; axis < 3; axis++) blast->offset[axis] = (float)(blast->sum[axis] / blast->count);
    blast->filter_state = (filter_state){0};
    return blast_enter(blast, QW_TRIGGERING);
}

static int blast_step(qw_stage *stage, const double *row) {
    blast_stage *blast = (blast_stage *)stage;
    v4 reading = axes_of(row), change = (reading - blast->previous) * (float)blast->started;
    blast->previous = reading;
    blast->started = 1;
    if (blast->state == QW_SENSING) return blast_sense(blast, reading, change);

    v4 shake = reading - blast->offset;
    if (blast->filtering) shake = filter_step(&blast->filter, &blast->filter_state, shake).high;
    shake = magnitude(shake);
    v4 leaving = blast->past[blast->next] * (float)(blast->count == blast->buffer);
    blast->past[blast->next] = shake;
    blast->next = (blast->next + 1) % blast->buffer;
    blast->count += blast->count < blast->buffer;
    int triggered = 0, shaking = 0;
    for (int axis = 0; axis < 3; axis++) {
        blast->sum[axis] += (double)shake[axis] - leaving[axis];
        triggered += blast->sum[axis] >= blast->trigger_ms2 * blast->buffer;
        shaking += blast->sum[axis] > blast->detrigger_ms2 * blast->buffer;
    }
    if (blast->count < blast->buffer) return 0;
    if (blast->state == QW_TRIGGERING)
        return triggered >= blast->votes ? blast_enter(blast, QW_RECORDING) : 0;
    /* A phone left at a new tilt never returns to its offsets, hence the longest record. */
    int over = shaking < blast->votes || ++blast->recorded >= blast->longest;
    return over ? blast_enter(blast, QW_SENSING) : 0;
}

void qw_blast_init(qw_stage *stage, float *out, double rate_hz, int32_t stable, int32_t buffer, int32_t longest, double filter_hz) {
    blast_stage *blast = (blast_stage *)stage;
    stage_init(stage, qw_blast_bytes(buffer), blast_step, out, rate_hz);
    blast->stable = stable;
    blast->buffer = buffer;
    blast->longest = longest;
    blast->filtering = filter_hz > 0;
    if (blast->filtering) design_butterworth(&blast->filter, filter_hz, rate_hz);
}

void qw_blast_tune(qw_stage *stage, double stability, double trigger_ms2, double detrigger_ms2, int32_t votes) {
    blast_stage *blast = (blast_stage *)stage;
    blast->stability = stability;
    blast->trigger_ms2 = trigger_ms2;
    blast->detrigger_ms2 = detrigger_ms2;
    blast->votes = votes;
}
