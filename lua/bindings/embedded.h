/* The Lua modules as bytecode, which tools/embed.c writes at build time. */
#ifndef MSSP_BINDINGS_EMBEDDED_H
#define MSSP_BINDINGS_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *name; /* as `require` takes it */
    const unsigned char *code;
    size_t size;
} embedded_module;

/* Ends with a NULL name. */
extern const embedded_module embedded_modules[];

#endif
