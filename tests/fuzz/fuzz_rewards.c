/* Rewards, as parts of a combined file. Whatever they hold, the model before them must load. */
#include <stdlib.h>
#include <string.h>

#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const models[] = {
        "3 8\n0 0 0.4 a\n0 0 0.25 b\n0 1 0.25 b\n0 2 0.1 a\n1 0 0\n1 2 0.5 a\n1 2 0.5 b\n2 2 1\n",
        "3 3 6\n0 1 1 0.5\n0 1 1 0.25\n0 1 2 0.25\n0 3 0 0\n0 3 2 1\n1 0 2 1\n",
        "mdp\n0 0 1 0.5\n0 0 2 0.5\n0 1 2 1\n0 0 1 1\n1 0 2 1\n"};
    static const char heading[] = "# Transition rewards\n";
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        size_t length = strlen(models[i]), before = length + strlen(heading);
        char *text = malloc(before + size + 1);
        REQUIRE(text);
        memcpy(text, models[i], length);
        memcpy(text + length, heading, sizeof heading);
        memcpy(text + before, bytes, size);
        const char *path = file_with(INPUT_FILE, text, before + size);
        free(text);
        try_model(path, NULL);
        if (!memchr(bytes, '\0', size) && !memmem(bytes, size, "States", strlen("States")) &&
            !memmem(bytes, size, "Labels", strlen("Labels"))) {
            mssp_model *model = NULL;
            REQUIRE(mssp_model_read(path, NULL, &model, NULL) == MSSP_OK);
            mssp_model_free(model);
        }
    }
    return 0;
}
