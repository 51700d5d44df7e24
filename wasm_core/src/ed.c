/* The Earthquake Detector thesis (2012): 18 numbers for the horizontal norm of a block, 18 for z. */

typedef struct {
    qw_stage stage;
    v4 gravity, series[2][4];
    double sum[2], squares[2];
    float peak[2], keep, noise_ms2;
    int32_t block, skip, filled;
    v4 basis[][4]; /* per sample: cos and sin for n = 0..7, interleaved */
} ed_stage;

int32_t qw_ed_bytes(int32_t block) { return (int32_t)(sizeof(ed_stage) + (uint32_t)block * sizeof(v4[4])); }

static void ed_write(ed_stage *ed, int part) {
    float *out = ed->stage.out + part * QW_ED_VECTOR / 2;
    double mean = ed->sum[part] / ed->block;
    for (int i = 0; i < 4; i++) {
        ((v4 *)out)[i] = ed->series[part][i] / (float)ed->block;
        ed->series[part][i] = splat(0);
    }
    out[16] = (float)(ed->squares[part] / ed->block - mean * mean);
    out[17] = ed->peak[part];
    ed->sum[part] = ed->squares[part] = ed->peak[part] = 0;
}

static int ed_step(qw_stage *stage, const double *row) {
    ed_stage *ed = (ed_stage *)stage;
    v4 reading = axes_of(row);
    ed->gravity = ed->keep * ed->gravity + (1 - ed->keep) * reading + 1e-20f;
    if (ed->skip) {
        ed->skip--;
        return 0;
    }
    v4 shake = reading - ed->gravity;
    shake = (v4)((i4)shake & (magnitude(shake) >= splat(ed->noise_ms2)));
    float values[2] = {root(shake[0] * shake[0] + shake[1] * shake[1]), shake[2]};
    for (int part = 0; part < 2; part++) {
        for (int i = 0; i < 4; i++) ed->series[part][i] += ed->basis[ed->filled][i] * values[part];
        ed->sum[part] += values[part];
        ed->squares[part] += (double)values[part] * values[part];
        ed->peak[part] = larger(ed->peak[part], __builtin_fabsf(values[part]));
    }
    if (++ed->filled < ed->block) return 0;
    ed->filled = 0;
    ed_write(ed, 0);
    ed_write(ed, 1);
    return 1;
}

void qw_ed_init(qw_stage *stage, float *out, double rate_hz, int32_t block, int32_t skip, double keep, double noise_ms2) {
    ed_stage *ed = (ed_stage *)stage;
    stage_init(stage, qw_ed_bytes(block), ed_step, out, rate_hz);
    ed->block = block;
    ed->skip = skip;
    ed->keep = (float)keep;
    ed->noise_ms2 = (float)noise_ms2;
    for (int t = 0; t < block; t++)
        for (int n = 0; n < 8; n++) {
            ed->basis[t][n / 2][n % 2 * 2] = (float)cos(PI * n * t / block);
            ed->basis[t][n / 2][n % 2 * 2 + 1] = (float)sin(PI * n * t / block);
        }
}
