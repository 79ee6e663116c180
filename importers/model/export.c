#include "model/export.h"

mssp_status export_check_flags(const mssp_model *model, unsigned flags, mssp_error *err) {
    if (flags & ~(unsigned)(MSSP_WRITE_DECIMALS | MSSP_WRITE_REWARDS | MSSP_WRITE_CHAIN)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "unknown flags %#x", flags);
    }
    if (flags & MSSP_WRITE_CHAIN && mssp_model_choices(model) != mssp_model_states(model)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the model is no chain: a state has several choices");
    }
    return MSSP_OK;
}

mssp_status export_name(output *file, const char *kind, const char *name, const char *delimiters,
                        mssp_error *err) {
    for (const char *at = name; *at; at++) {
        if ((unsigned char)*at < ' ' || strchr(delimiters, *at)) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "the %s \"%s\" has a character that this format cannot hold", kind, name);
        }
    }
    output_text(file, name);
    return MSSP_OK;
}

void export_weight(output *file, double weight, const char *fraction, unsigned flags) {
    if (fraction && !(flags & MSSP_WRITE_DECIMALS)) {
        output_text(file, fraction);
    } else {
        output_real(file, weight);
    }
}
