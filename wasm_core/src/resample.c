/* Uneven samples onto an even grid. */

#define GAP_S 0.35         /* longer than two intervals of the slowest usable sensor */
#define CLOCK_JUMP_S 1.0   /* further back than this is a new clock, not a late sample */
#define LARGEST_MS2 1000.0 /* keeps fourth powers finite in single precision */
#define SAME_TIME_S 1e-7
#define AVERAGE_FROM 3 /* samples in one interval */

struct qw_resampler {
    double period_s, origin_s, tick, older[4], newer[4], sum[4];
    int32_t averaging, started, summed, unsummed, gaps;
};

int32_t qw_resampler_bytes(void) { return sizeof(qw_resampler); }

void qw_resampler_init(qw_resampler *resampler, double rate_hz, int32_t averaging) {
    *resampler = (qw_resampler){.period_s = 1 / rate_hz, .averaging = averaging};
}

static inline void clear_sum(qw_resampler *resampler) {
    resampler->sum[1] = resampler->sum[2] = resampler->sum[3] = 0;
    resampler->summed = 0;
}

int32_t qw_resampler_feed(qw_resampler *resampler, const double *sample) {
    if (!__builtin_isfinite(sample[0] + sample[1] + sample[2] + sample[3])) return 0;
    double step_s = sample[0] - resampler->newer[0];
    if (!resampler->started || step_s > GAP_S || step_s < -CLOCK_JUMP_S) {
        resampler->gaps += resampler->started;
        resampler->started = 1;
        resampler->origin_s = sample[0];
        resampler->tick = 0;
        clear_sum(resampler);
    } else if (step_s < 0) {
        return 0;
    }
    for (int i = 0; i < 4; i++) resampler->older[i] = resampler->newer[i];
    resampler->newer[0] = sample[0];
    for (int i = 1; i < 4; i++) {
        double value = sample[i] > LARGEST_MS2 ? LARGEST_MS2 : sample[i];
        resampler->newer[i] = value < -LARGEST_MS2 ? -LARGEST_MS2 : value;
    }
    resampler->unsummed = resampler->averaging;
    return 1;
}

int32_t qw_resampler_next(qw_resampler *resampler, double *row) {
    const double *older = resampler->older, *newer = resampler->newer;
    double at_s = resampler->origin_s + resampler->tick * resampler->period_s;
    double early_s = newer[0] - at_s;
    /* The second test ends the loop where times are so large that the grid cannot advance. */
    if (!resampler->started || early_s < -SAME_TIME_S ||
        resampler->tick * resampler->period_s > newer[0] - resampler->origin_s + GAP_S) {
        if (resampler->unsummed) {
            for (int i = 1; i < 4; i++) resampler->sum[i] += newer[i];
            resampler->summed++;
            resampler->unsummed = 0;
        }
        return 0;
    }
    row[0] = at_s;
    if (resampler->summed >= AVERAGE_FROM) {
        for (int i = 1; i < 4; i++) row[i] = resampler->sum[i] / resampler->summed;
    } else {
        double back = early_s > SAME_TIME_S ? early_s / (newer[0] - older[0]) : 0;
        for (int i = 1; i < 4; i++) row[i] = newer[i] + back * (older[i] - newer[i]);
    }
    clear_sum(resampler);
    resampler->tick++;
    return 1;
}
