/* The default detector's recurrent model. A state left running for hours could drift to where
 * training never took it, and go deaf. So two copies run, each started afresh every QW_MEMORY_HOPS
 * steps and half that apart, and the older one speaks. */

#define WIDTH_LANES (QW_MODEL_WIDTH / 4)
#define CELL_LANES (QW_MODEL_CELLS / 4)

typedef struct { v4 seen[WIDTH_LANES + CELL_LANES], cells[CELL_LANES]; } memory;

struct qw_model {
    const v4 *weights;
    double last_hop;
    int32_t steps; /* since the older copy started */
    memory older, newer;
};

int32_t qw_model_bytes(void) { return sizeof(qw_model); }

void qw_model_init(qw_model *model, const float *weights) {
    __builtin_memset(model, 0, sizeof *model);
    model->weights = (const v4 *)weights;
}

static const v4 *advance(memory *copy, const v4 *weights, const v4 *seen) {
    v4 gates[4][CELL_LANES];
    for (int i = 0; i < WIDTH_LANES; i++) copy->seen[i] = seen[i];
    const v4 *next = dense(weights, (const float *)copy->seen, QW_MODEL_WIDTH + QW_MODEL_CELLS,
                           (v4 *)gates, 4 * QW_MODEL_CELLS);
    for (int i = 0; i < CELL_LANES; i++) {
        copy->cells[i] = sigmoid4(gates[1][i]) * copy->cells[i] + sigmoid4(gates[0][i]) * tanh4(gates[2][i]);
        copy->seen[WIDTH_LANES + i] = sigmoid4(gates[3][i]) * tanh4(copy->cells[i]);
    }
    return next;
}

double qw_model_step(qw_model *model, const float *inputs, double hop) {
    if (hop - model->last_hop > QW_LULL_HOPS + 1) qw_model_init(model, (const float *)model->weights);
    model->last_hop = hop;
    if (model->steps == QW_MEMORY_HOPS) {
        model->older = model->newer;
        __builtin_memset(&model->newer, 0, sizeof model->newer);
        model->steps = QW_MEMORY_HOPS / 2;
    }
    v4 seen[WIDTH_LANES], score[QW_LAYER_PAD / 4];
    const v4 *gate_weights = dense(model->weights, inputs, QW_INPUTS, seen, QW_MODEL_WIDTH);
    rectify(seen, QW_MODEL_WIDTH);
    if (model->steps++ >= QW_MEMORY_HOPS / 2) advance(&model->newer, gate_weights, seen);
    const v4 *last_weights = advance(&model->older, gate_weights, seen);
    dense(last_weights, (const float *)(model->older.seen + WIDTH_LANES), QW_MODEL_CELLS, score, 1);
    return score[0][0];
}
