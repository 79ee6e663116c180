#include "bindings/cairo_library.h"

#include <dlfcn.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

static const char *const FILES[] = {
#ifdef __APPLE__
    "/opt/homebrew/lib/libcairo.2.dylib", "libcairo.2.dylib",
#else
    "libcairo.so.2",
#endif
    NULL};

static const struct {
    const char *name;
    size_t offset;
} SYMBOLS[] = {
#define CAIRO_SYMBOL(result, name, ...) {"cairo_" #name, offsetof(cairo_library, name)},
    CAIRO_FUNCTIONS(CAIRO_SYMBOL)
#undef CAIRO_SYMBOL
};

static void *open_library(void) {
    const char *named = getenv("MSSP_CAIRO");
    if (named != NULL && named[0] != '\0') {
        return dlopen(named, RTLD_NOW | RTLD_LOCAL);
    }
    void *handle = NULL;
    for (int i = 0; handle == NULL && FILES[i] != NULL; i++) {
        handle = dlopen(FILES[i], RTLD_NOW | RTLD_LOCAL);
    }
    return handle;
}

const char *cairo_library_load(cairo_library *cairo) {
    void *handle = open_library();
    if (handle == NULL) {
        return dlerror();
    }
    for (size_t i = 0; i < sizeof SYMBOLS / sizeof *SYMBOLS; i++) {
        void *function = dlsym(handle, SYMBOLS[i].name);
        if (function == NULL) {
            return dlerror();
        }
        /* ISO C has no cast from a data pointer to a function pointer. */
        memcpy((char *)cairo + SYMBOLS[i].offset, &function, sizeof function);
    }
    return NULL;
}
