/* MacSeisApp: x and y against the means of their last values. */

typedef struct {
    qw_stage stage;
    double sum[2], limit_ms2;
    int32_t window, held, next;
    double past[][2];
} macseis_stage;

int32_t qw_macseis_bytes(int32_t window) {
    return (int32_t)(sizeof(macseis_stage) + (uint32_t)window * sizeof(double[2]));
}

static int macseis_step(qw_stage *stage, const double *row) {
    macseis_stage *mac = (macseis_stage *)stage;
    double off[2];
    for (int axis = 0; axis < 2; axis++) {
        off[axis] = mac->held ? __builtin_fabs(row[1 + axis] - mac->sum[axis] / mac->held) : 0;
        mac->sum[axis] += row[1 + axis] - mac->past[mac->next][axis];
        mac->past[mac->next][axis] = row[1 + axis];
    }
    mac->next = (mac->next + 1) % mac->window;
    mac->held += mac->held < mac->window;
    double both = off[0] < off[1] ? off[0] : off[1];
    stage->out[0] = (float)both;
    return both > mac->limit_ms2;
}

void qw_macseis_init(qw_stage *stage, float *out, double rate_hz, int32_t window) {
    macseis_stage *mac = (macseis_stage *)stage;
    stage_init(stage, qw_macseis_bytes(window), macseis_step, out, rate_hz);
    mac->window = window;
}

void qw_macseis_tune(qw_stage *stage, double limit_ms2) {
    ((macseis_stage *)stage)->limit_ms2 = limit_ms2;
}
