/* Most successors lie near their state and many weights are 1, which keeps the hashed text short.
 */
#include "model/model.h"
#include "support/digest.h"

enum { WEIGHT_ONE, WEIGHT_DOUBLE, WEIGHT_FRACTION, WEIGHT_KINDS };

static void hash_edge(digest_t *digest, const mssp_model *model, uint32_t state, uint32_t edge) {
    uint64_t next = model->successor[edge];
    uint64_t offset = WEIGHT_KINDS * (next >= state ? 2 * (next - state) : 2 * (state - next) - 1);
    const char *fraction = model_fraction(model, edge);
    if (fraction) {
        digest_number(digest, offset + WEIGHT_FRACTION);
        digest_text(digest, fraction);
    } else if (model->weight[edge] == 1) {
        digest_number(digest, offset + WEIGHT_ONE);
    } else {

        digest_number(digest, offset + WEIGHT_DOUBLE);
        digest_real(digest, model->weight[edge]);
    }
}

void model_compute_hash(mssp_model *model) {
    digest_t digest;
    digest_start(&digest, "mssp model");
    digest_number(&digest, model->states);
    for (uint32_t s = 0; s < model->states; s++) {
        digest_number(&digest, mssp_model_choice_count(model, s));
        for (uint32_t c = model->first_choice[s]; c < model->first_choice[s + 1]; c++) {
            digest_number(&digest, model->first_edge[c + 1] - model->first_edge[c]);
            for (uint32_t e = model->first_edge[c]; e < model->first_edge[c + 1]; e++) {
                hash_edge(&digest, model, s, e);
            }
        }
    }
    digest_finish(&digest, model->hash);
}
