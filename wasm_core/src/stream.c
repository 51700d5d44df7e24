/* The loop that takes samples through the kernels, and stops when Python has something to decide. */

#define IGNORED_SPANS 8

/* The head of every stage. `step` takes one even row and returns 1 after writing `out`. */
struct qw_stage {
    qw_resampler resampler;
    int (*step)(qw_stage *stage, const double *row);
    float *out;
};

struct qw_stream {
    qw_resampler resampler;
    motion motion;
    cosine_basis basis;
    qw_stage *stage;
    double *report, listen_s, ignored[IGNORED_SPANS][2], ignored_until_s;
    float *features;
    int32_t watching, next_ignored;
};

int32_t qw_stream_bytes(void) { return sizeof(qw_stream); }

void qw_stream_init(qw_stream *stream, double *report, float *features) {
    __builtin_memset(stream, 0, sizeof *stream);
    stream->report = report;
    stream->features = features;
    qw_resampler_init(&stream->resampler, QW_RATE_HZ, 1);
    motion_init(&stream->motion);
    cosine_basis_init(&stream->basis);
}

void qw_stream_tune(qw_stream *stream, double sta_s, double lta_s, double lta_ceiling, double listen_s) {
    stream->motion.sta_gain = (float)(1 / (sta_s * RATE_HZ));
    stream->motion.lta_gain = (float)(1 / (lta_s * RATE_HZ));
    stream->motion.lta_ceiling = (float)lta_ceiling;
    stream->listen_s = listen_s;
}

void qw_stream_watch(qw_stream *stream, int32_t on) { stream->watching = on; }

void qw_stream_attach(qw_stream *stream, qw_stage *stage) { stream->stage = stage; }

void qw_stream_ignore(qw_stream *stream, double start_s, double end_s) {
    stream->ignored[stream->next_ignored][0] = start_s;
    stream->ignored[stream->next_ignored][1] = end_s;
    stream->next_ignored = (stream->next_ignored + 1) % IGNORED_SPANS;
    if (end_s > stream->ignored_until_s) stream->ignored_until_s = end_s;
}

void qw_stream_vector(const qw_stream *stream, float *vector) {
    write_vector(&stream->motion, &stream->basis, vector);
}

static inline int is_ignored(const qw_stream *stream, double at_s) {
    if (at_s >= stream->ignored_until_s) return 0;
    for (int i = 0; i < IGNORED_SPANS; i++)
        if (at_s >= stream->ignored[i][0] && at_s < stream->ignored[i][1]) return 1;
    return 0;
}

/* Returns 1 if the hop is news. */
static int report_hop(qw_stream *stream) {
    const motion *m = &stream->motion;
    const hop *last = hop_ago(m, 0);
    double *report = stream->report;
    int moving = last->ratio > MOVING_RATIO;
    report[QW_AT_S] = stream->resampler.newer[0];
    report[QW_HOPS] = m->hops;
    report[QW_GAPS] = stream->resampler.gaps;
    report[QW_MOVING] = moving;
    report[QW_RATIO] = last->ratio;
    report[QW_ONSET_S] = m->onset_s;
    report[QW_PEAK_MS2] = root(last->peak_horizontal);
    report[QW_SINCE_REST_S] = m->since_rest_s;
    report[QW_SINCE_STEADY_S] = m->since_steady_s;
    for (int axis = 0; axis < 3; axis++) report[QW_UP + axis] = m->up[axis];
    if (!stream->watching && !(moving && m->since_steady_s < stream->listen_s)) return 0;
    write_features(m, stream->features, report);
    write_moment(m, stream->features + QW_FEATURES, report);
    return 1;
}

/* Uses up the rows that the last sample completed, unless one of them makes news. */
static inline int drain(qw_stream *stream) {
    double row[4];
    while (qw_resampler_next(&stream->resampler, row))
        if (motion_step(&stream->motion, row) && report_hop(stream)) return QW_NEWS_HOP;
    qw_stage *stage = stream->stage;
    while (stage && qw_resampler_next(&stage->resampler, row)) {
        if (!stage->step(stage, row)) continue;
        stream->report[QW_AT_S] = stream->resampler.newer[0];
        return QW_NEWS_STAGE;
    }
    return 0;
}

int32_t qw_stream_push(qw_stream *stream, const double *samples, int32_t count, int32_t start) {
    for (int32_t next = start;; next++) {
        int news = drain(stream);
        if (news) {
            stream->report[QW_NEWS] = news;
            return next;
        }
        if (next >= count) return -1;
        const double *sample = samples + 4 * (int64_t)next;
        if (is_ignored(stream, sample[0]) || !qw_resampler_feed(&stream->resampler, sample)) continue;
        motion_note_peak(&stream->motion, axes_of(stream->resampler.newer));
        if (stream->stage) qw_resampler_feed(&stream->stage->resampler, sample);
    }
}

static void stage_init(qw_stage *stage, int32_t bytes, int (*step)(qw_stage *, const double *),
                       float *out, double rate_hz) {
    __builtin_memset(stage, 0, (uint32_t)bytes);
    qw_resampler_init(&stage->resampler, rate_hz, 0);
    stage->step = step;
    stage->out = out;
}
