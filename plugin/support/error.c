#include "support/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_write(mssp_error *err, const char *format, ...) {
    if (!err) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
}

void error_prefix(mssp_error *err, const char *format, ...) {
    if (!err) {
        return;
    }
    mssp_error cause = *err;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    size_t used = strlen(err->message);
    snprintf(err->message + used, sizeof err->message - used, "%s", cause.message);
}
