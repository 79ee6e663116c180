#ifndef MSSP_IO_GZIP_H
#define MSSP_IO_GZIP_H

#include "io/source.h"

/* Puts a layer that unpacks gzip on *top, which stays as it is on failure. */
mssp_status gzip_stack(source **top, mssp_error *err);

#endif
