#include <mssp/status.h>

const char *mssp_version(void) {
    return MSSP_VERSION;
}
